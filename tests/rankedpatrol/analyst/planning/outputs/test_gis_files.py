import json
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pyogrio
import pytest
import shapely

from rankedpatrol import import_park, plan
from rankedpatrol.analyst.planning.outputs import gis_files
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.geo.maps import THREE_POINTS, TO_DEGREES, UTM


def test_a_park_in_metres_goes_to_a_gis_and_a_handset(cli):
    import_park(THREE_POINTS, "ox", cell_size="1km").park.save("park.json")
    words = ["plan", "park.json", "--budget", 3, "--geojson", "next.geojson", "--gpx", "next.gpx"]
    assert "--crs" in cli(*words, code=2)
    cli(*words, "--crs", UTM)
    [ring] = json.loads(Path("next.geojson").read_bytes())["features"][0]["geometry"]["coordinates"]
    assert ring[2] == pytest.approx(TO_DEGREES.transform(501_000, 9_001_000))
    waypoints = shapely.from_wkb(pyogrio.raw.read("next.gpx", layer="waypoints")[2])
    table = pd.read_csv("next.csv")
    assert shapely.get_coordinates(waypoints) == pytest.approx(
        table[["longitude", "latitude"]].to_numpy()
    )
    assert table.columns[7:].tolist() == [
        "x",
        "y",
        "longitude",
        "latitude",
        "past_visits",
        "past_finds",
    ]


@pytest.mark.parametrize(
    ("name", "spelt"), [("a\ufffe", r"a\ufffe"), ("\uffff\x01", r"\uffff\x01")]
)
def test_any_name_gives_well_formed_gpx(name, spelt):
    park = Park(
        [[1]], None, [0, 1], locations=[name], coordinates=[[30, 2]], coordinate_unit="degrees"
    )
    text = gis_files.gpx(plan(park, budget=1, lam=1))
    assert ElementTree.fromstring(text.encode()).findtext(".//{*}name") == spelt
