from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import AREA, THREE_POINTS, UTM, block, geojson, write_layer
from tests.rankedpatrol.analyst.helpers import warnings_of


@pytest.mark.parametrize(
    ("name", "crs", "shape"),
    [
        ("park.geojson", "EPSG:4326", AREA),
        ("park.kml", "EPSG:4326", AREA),
        ("park.shp", UTM, AREA),
        ("park.gpkg", UTM, AREA.boundary),
    ],
)
def test_a_boundary_gives_every_cell(tmp_path, name, crs, shape):
    boundary = write_layer(tmp_path / name, shape, crs)
    imported = import_park(THREE_POINTS, "ox", cell_size="1km", boundary=boundary, crs=UTM)
    assert imported.park.locations == tuple(
        f"1km_E{e}N{n}" for n in (9000, 9001) for e in (500, 501, 502)
    )
    assert imported.park.density[0] * 3 == pytest.approx([1, 0, 2, 0, 0, 0])
    assert imported.skipped["row"].tolist() == [4]
    assert (imported.park.crs, imported.park.outlines[0][0]) == (UTM, "boundary")
    if crs != UTM:
        with pytest.raises(ValueError, match="crs="):
            import_park(THREE_POINTS, "ox", cell_size="1km", boundary=boundary)


OURS, THEIRS = shapely.box(30, -2, 30.05, -1.95), shapely.box(33, -2, 33.06, -1.94)


def bounded(*features, survey=None, size="0.01deg", **options):
    survey = block(30, -2) if survey is None else survey
    return import_park(
        survey, "ox", cell_size=size, boundary=geojson("b.geojson", *features), **options
    )


def test_parts_that_overlap_are_united_and_a_hole_stays():
    inner, wider = shapely.box(30.01, -1.99, 30.04, -1.96), shapely.box(30.01, -2, 30.07, -1.95)
    assert bounded(shapely.MultiPolygon([OURS, wider, inner])).park.n_locations == 35
    assert bounded(OURS.difference(inner)).park.n_locations == 25 - 9


@pytest.mark.parametrize("size", ["0.01deg", "1km", "5km"])
@pytest.mark.parametrize("east", [180.03, -179.97])
def test_a_park_across_the_180th_meridian(size, east):
    survey = block(179.98, -16.8)
    imported = bounded(shapely.box(179.98, -16.8, east, -16.75), survey=survey, size=size)
    assert imported.totals == import_park(survey, "ox", cell_size=size).totals == {"ox": 25}
    assert imported.park.n_locations <= {"0.01deg": 25, "1km": 49, "5km": 8}[size]
    assert all("held-out" in caution for caution in imported.cautions)


def test_parks_far_apart_are_named_and_one_can_be_picked():
    features = (THEIRS, {"id": 1, "NAME": "Theirs"}), (OURS, {"id": 2, "NAME": "Ours"})
    both = bounded(*features)
    assert both.park.n_locations == 25 + 36
    for words in (
        "part 2 ('Ours') holds 25",
        "part 1 ('Theirs') holds 0",
        'boundary_where="NAME=Ours"',
    ):
        assert words in warnings_of(both)
    for where in ("name=ours", {"id": 2}, "part=2"):
        one = bounded(*features, boundary_where=where)
        assert (one.park.n_locations, one.cautions) == (25, [])
    with pytest.raises(ValueError, match="Did you mean 'Ours'"):
        bounded(*features, boundary_where="NAME=Our")


def test_parts_of_one_shape_are_picked_by_number(cli):
    block(30, -2).to_csv("s.csv", index=False)
    geojson("b.geojson", shapely.MultiPolygon([OURS, THEIRS]))
    words = [
        "import-park",
        "s.csv",
        "--rank",
        "ox",
        "--cell-size",
        "0.01",
        "--boundary",
        "b.geojson",
    ]
    assert "--boundary-where part=2" in cli(*words)
    assert "25 locations" in cli(*words, "--boundary-where", "part=2")


def test_odd_files_that_still_hold_a_boundary():
    assert bounded((OURS, {"tags": ["a", "b"]})).park.n_locations == 25
    hole_first = shapely.Polygon(shapely.box(30.01, -1.99, 30.04, -1.96).exterior, [OURS.exterior])
    assert bounded(hole_first).park.n_locations == 25 - 9
    own_parts = (shapely.MultiPolygon([OURS, THEIRS]), {"PART": "core"})
    assert 'boundary_where="piece=2"' in warnings_of(bounded(own_parts))
    assert bounded(own_parts, boundary_where="piece=2").park.n_locations == 25


@pytest.mark.parametrize("vertex", [(0, 0), (-999, -999)])
def test_a_vertex_with_no_fix_is_refused(vertex):
    with pytest.raises(ValueError, match=rf"vertex at \({vertex[0]}, "):
        bounded(shapely.Polygon([*OURS.exterior.coords[:4], vertex]))


def test_too_many_cells_names_the_other_park():
    with pytest.raises(ValueError, match=r"larger `cell_size`.*NAME=Ours"):
        bounded((OURS, {"NAME": "Ours"}), (shapely.box(33, -9, 39, -2), {"NAME": "Theirs"}))


def test_a_shapefile_in_the_users_encoding():
    names = [np.array(["Белый", "Чёрный"], object)]
    how = {"crs": "EPSG:4326", "geometry_type": "Polygon", "encoding": "cp1251"}
    pyogrio.raw.write("b.shp", shapely.to_wkb([OURS, THEIRS]), names, ["NAME"], **how)
    Path("b.cpg").unlink()
    options = {"boundary": "b.shp", "boundary_where": "NAME=Белый", "encoding": "cp1251"}
    assert import_park(block(30, -2), "ox", cell_size="0.01", **options).park.n_locations == 25
