import json
import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely

from rankedpatrol import plan
from tests.rankedpatrol.analyst.helpers import gridded, saved, told, warnings_of, workbook

PARK, AT = gridded("A12B", crs="EPSG:32736")
A, B = "500500,9000500", "503500,9000500"
A_IN_DEGREES = [33.00455, -9.04203]


def teams(posts, **options):
    """Each walk's post, number, first cell and steps."""
    routes = plan(PARK, posts=posts, agent="optimal", **options).routes
    return [
        (post, number, walk["location"].iloc[0], int(walk["step"].max()))
        for (post, number), walk in routes.groupby(["post", "walk"], sort=False)
    ]


EXPECTED = [("Gate", 1, AT["A"], 4), ("Gate", 2, AT["A"], 4), ("Hill", 1, AT["B"], 6)]


@pytest.mark.parametrize(
    "table",
    [
        f"post,x,y,walks,km;Gate,{A},2,4;Hill,{B},1,6",
        f"Station,Location,Patrols,Length (km);Gate,{AT['A']},2,4 km;Hill,{AT['B'].lower()},1,6km",
        f"Posts;;Name,East,North,No. of walks,km per walk;Gate,{A},2,4;Hill,{B},1,6;Total,,,3,10",
        f"post,location,x,y,walks,km;Gate,by the road,{A},2,4;Hill,{AT['B']},,,1,6;Old,,{A},0,",
        f"post,x,y,walks,km;Gate,{A},1,4;Hill,{B},1,6;gate,{A},1,4.2",
        f"post,lon,lat,walks,km;Gate,33.00455,-9.04203,2,4;Hill,{B},1,6",
    ],
)
def test_tables_as_people_save_them(table):
    assert teams(saved(table)) == EXPECTED


def test_a_worksheet_with_merged_km_and_columns_of_other_names():
    rows = f"Who,x,y,Outings,Far;Gate,{A},1,4;Hill,{B},1,"
    book = workbook("E2:E3", notes="a,b;1,2", posts=rows)
    columns = {"post": "Who", "walks": "Outings", "km": "Far"}
    found = teams(book, posts_sheet="posts", columns=columns)
    assert found == [("Gate", 1, AT["A"], 4), ("Hill", 1, AT["B"], 4)]


def layer(*geometries):
    features = [
        {"type": "Feature", "geometry": shape, "properties": {"NAME": "Gate", "walks": 2, "km": 4}}
        for shape in geometries
    ]
    Path("posts.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    return "posts.geojson"


def test_a_point_layer_is_brought_into_the_parks_projection():
    assert teams(layer({"type": "Point", "coordinates": A_IN_DEGREES})) == EXPECTED[:2]
    with zipfile.ZipFile("posts.zip", "w") as archive:
        archive.write("posts.geojson")
    assert teams("posts.zip") == EXPECTED[:2]
    with pytest.raises(ValueError, match="each as one point"):
        teams(layer({"type": "LineString", "coordinates": [A_IN_DEGREES, [33.1, -9]]}))


def test_one_of_several_layers_must_be_chosen():
    point = shapely.to_wkb([shapely.Point(500_500, 9_000_500)])
    for name, walks in (("old", 5), ("new", 2)):
        fields = [np.array(["Gate"], object), np.array([walks]), np.array([4.0])]
        how = {"layer": name, "geometry_type": "Point", "crs": "EPSG:32736"}
        pyogrio.raw.write("posts.gpkg", point, fields, ["name", "walks", "km"], **how)
    assert teams("posts.gpkg", posts_sheet="New") == EXPECTED[:2]
    with pytest.raises(ValueError, match="layers 'old', 'new'; choose"):
        teams("posts.gpkg")
    with pytest.raises(ValueError, match="GPX file, whose points have no walks"):
        teams("posts.gpx")


def test_guesses_are_reported():
    result = plan(PARK, posts=saved(f"x,y,walks,km;{A},1,4;{B},0,4"), agent="optimal")
    assert "they are numbered" in told(result)
    assert "'Post 2': no walks" in told(result)
    weekly = plan(PARK, posts=saved(f"x,y,walks per week,km;{A},1,4"), agent="optimal")
    assert "taken for the walks in one round" in warnings_of(weekly)
    twice = plan(PARK, posts=saved(f"post,x,y,walks,km;G,{A},1,4;G,{A},1,4"), agent="optimal")
    assert "again in row 3. The walks add up" in warnings_of(twice)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("post,x,y,walks,km", "lists no post"),
        ("post,walks,km;Gate,1,4", "has no places"),
        (f"post,x,y,km;Gate,{A},4", "no walks column"),
        (f"post,x,y,walks;Gate,{A},4", "no km column"),
        (f"post,x,y,walks,km;Gate,{A},1.5,4", "row 2.*'1.5' is not a number of walks"),
        (f"post,x,y,walks,km;Gate,{A},,4", "row 2.*not a number of walks"),
        (f"post,x,y,walks,km;Gate,{A},0,4", "every post has 0 walks"),
        (f"post,x,y,walks,km;Gate,{A},1,", "km of one walk are missing"),
        (f"post,x,y,walks,km;Gate,{A},1,4 mi", "'4 mi' is not a number"),
        (f"post,x,y,walks,Length (miles);Gate,{A},1,4", "does not seem to be the km of one walk"),
        (f"post,x,y,walks,km (one way);Gate,{A},1,4", "does not seem to be the km of one walk"),
        (f"post,x,y,walks,km;Gate,{A},1,4;Hill,0,0,1,4", "row 3.*no GPS fix"),
        (f"post,x,y,walks,km;Gate,{A},1,4;,{B},1,4", "row 3.*has no name"),
        (f"post,x,y,walks,km;Gate,{A},1,4;Gate,{B},1,4", "'Gate' is in another place"),
        ("post,location,walks,km;Gate,nowhere,1,4", "'nowhere' is not a cell such as"),
        (f"post,location,x,y,walks,km;Gate,{AT['B']},{A},1,4", "coordinates do not lie in"),
    ],
)
def test_no_row_is_guessed_at_or_passed_over(table, cause):
    with pytest.raises(ValueError, match=cause):
        teams(saved(table))
