"""Walks in the GIS files, on the sheets and from the command line."""

import dataclasses
import html
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from rankedpatrol import plan
from rankedpatrol.analyst.planning.outputs import gis_files
from rankedpatrol.analyst.planning.outputs.page import as_page
from rankedpatrol_env.geography.grid import Grid
from tests.rankedpatrol.analyst.helpers import gridded, saved, walked

GRID = Grid(0.01, "degrees", "degrees")  # At the equator a step is 1.112 km, and 33 minutes.
PARK, AT = gridded("##9 Hab", GRID, corner=(3000, 0))
NAME = "=<script>&$x$"
POSTS = f"post,location,walks,km;{NAME},{AT['H']},1,7.8;Hut,{AT['a']},1,1.2"
LINE = [[30.005, 0.005], [30.015, 0.005], [30.025, 0.005], [30.025, 0.015]]


@pytest.fixture
def result():
    return plan(PARK, posts=saved(POSTS), agent="optimal")


def test_gpx_has_a_route_for_each_walk_with_the_time_to_search(result):
    root = ElementTree.fromstring(gis_files.gpx(result))
    assert [point.findtext("{*}name") for point in root.findall("{*}wpt")] == [NAME, "Hut"]
    long, short = root.findall("{*}rte")
    assert long.findtext("{*}name") == f"{NAME}, walk 1"
    points = long.findall("{*}rtept")
    assert [[float(p.get("lon")), float(p.get("lat"))] for p in points] == LINE + LINE[-2::-1]
    notes = [point.findtext("{*}desc") for point in points]
    assert notes == [None] * 3 + ["Search here for 33 min"] + [None] * 3
    assert len(short.findall("{*}rtept")) == 2


def test_geojson_has_the_walks_as_lines(result):
    features = json.loads(gis_files.geojson(result))["features"]
    kinds = [feature["geometry"]["type"] for feature in features]
    assert kinds == ["Polygon"] * 4 + ["LineString", "Point"] * 2
    assert features[4]["geometry"]["coordinates"] == LINE + LINE[-2::-1]
    assert features[4]["properties"]["travel_km"] == 6.67


def test_a_line_over_the_date_line_is_not_drawn_round_the_world():
    park, at = gridded("H9", GRID, corner=(17999, 0))
    park = dataclasses.replace(park, coordinates=[(179.995, 0.005), (-179.995, 0.005)])
    result = walked(park, (at["H"], 1, 2.3))
    line = json.loads(gis_files.geojson(result))["features"][2]["geometry"]["coordinates"]
    assert [x for x, _ in line] == [179.995, 180.005, 179.995]


def test_the_page_has_a_sheet_of_directions_for_each_walk(result):
    page = as_page(result)
    sheets = re.findall(r'<section class="sheet.*?</section>', page, re.DOTALL)
    directions = [re.findall("<li>(.*?)</li>", html.unescape(sheet)) for sheet in sheets]
    assert directions == [
        [
            "Go 2.22 km east to 0.0050°N 30.0250°E",
            "Go 1.11 km north to 0.0150°N 30.0250°E. <b>Search here for 33 min</b>",
            "Go 1.11 km south to 0.0050°N 30.0250°E",
            "Go 2.22 km west to the post",
        ],
        ["Stay near the post. <b>Search here for 33 min</b>"],
    ]
    assert NAME not in page
    assert html.escape(NAME) in sheets[0]


def test_the_command(cli):
    PARK.save("park.json")
    words = "plan", "park.json", "--posts", saved(POSTS), "--agent", "optimal"
    printed = cli(*words, "--gpx", "next.gpx", "--routes", "routes.csv")
    assert "Searching for walks" in printed
    assert "0.0% of the risk lies beyond the reach of every post" in printed
    assert pd.read_csv("next.csv")["effort"].sum() == pytest.approx(8 * 1.11195)
    assert pd.read_csv("routes.csv")["post"][0] == "'" + NAME
    assert Path("next.gpx").read_text().count("<rte>") == 2
    assert "leave --budget out" in cli(*words, "--budget", 5, code=2)
    assert "is an input" in cli(*words, "--routes", "table.csv", code=2)
    assert "--posts" in cli("plan", "park.json", "--budget", 5, "--routes", "r.csv", code=2)
