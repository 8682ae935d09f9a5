import shutil
from pathlib import Path

import shapely

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.geo.maps import geojson
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, gpx, table, totals


def test_a_folder_or_a_zip_of_gpx_files():
    Path("tracks").mkdir()
    gpx("tracks/a.gpx", ROUTE)
    gpx("tracks/b.gpx", ROUTE, start="2025-01-07 06:00")
    for bundle in ("tracks", shutil.make_archive("all", "zip", "tracks")):
        assert totals(bundle) == (6, 0)
    table(ROUTE).to_csv("tracks/smart.csv", index=False)
    assert "'a.gpx', 'b.gpx' are not read" in warnings_of(import_log(PARK, "tracks"))


def test_other_files_beside_gpx_files_are_told():
    Path("tracks").mkdir()
    gpx("tracks/a.gpx", ROUTE)
    Path("tracks/empty.gpx").write_text("<gpx/>")
    geojson("tracks/park.geojson", shapely.box(33, -9, 34, -8))
    assert totals("tracks") == (3, 0)
    assert "'park.geojson' are not read" in warnings_of(import_log(PARK, "tracks"))
