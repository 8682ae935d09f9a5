"""Cells that stay put, boundaries and map layers."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import rasterio
import shapely

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park, geometry

CASES = Path(__file__).parents[1] / "data" / "cases"
UTM = "EPSG:32736"
TO_DEGREES = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True)
SURVEY = pd.DataFrame(
    {"easting": [500_500, 502_500, 509_000], "northing": 9_000_500, "ox": [1, 2, 4]}
)
AREA = shapely.box(500_000, 9_000_000, 503_000, 9_002_000)


def write_layer(path, shape, crs=UTM):
    if crs == "EPSG:4326":
        shape = shapely.transform(shape, TO_DEGREES.transform, interleaved=False)
    driver = "KML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        path, shapely.to_wkb([shape]), [], [], driver=driver, crs=crs, geometry_type=shape.geom_type
    )
    return path


@pytest.mark.parametrize("size", ["1km", "250", "0.01deg"])
@pytest.mark.parametrize("middle", [(34, -18), (-0.01, 0.51), (179.99, 59.99), (106.9, 12.99)])
def test_a_name_is_the_same_ground_in_every_import(size, middle):
    points = np.random.default_rng(0).uniform(-0.1, 0.1, (60, 2)) + middle
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    table = pd.DataFrame({"lon": points[:, 0], "lat": points[:, 1], "ox": 1})
    few, many = (import_park(rows, "ox", cell_size=size).park for rows in (table[:5], table))
    places = dict(zip(many.locations, many.coordinates.tolist(), strict=True))
    assert [places[name] for name in few.locations] == few.coordinates.tolist()
    assert Park.from_json(many.to_json()) == many
    if size == "1km":
        sides = many.grid.sides(many.grid.cells(many.coordinates)) * geometry.METRES_PER_DEGREE
        assert sides[:, 0] * np.cos(np.radians(many.coordinates[:, 1])) == pytest.approx(
            1000, rel=0.02
        )


def test_old_names_work_with_a_caution_and_new_ones_need_none():
    folder = CASES / "cell-names-shift"
    old, new = (
        import_park(folder / f"{s}.csv", "pangolin", cell_size="1km").park for s in ("old", "new")
    )
    stored = Park([[1, 1]], locations=["E1N1", "E2N1"])
    for park in (old, stored):
        result = plan(park, folder / "log.csv", budget=1)
        assert result.table["past_finds"].tolist() == [6, 0]
        assert "old cell names" in result.cautions[0]
    log = pd.DataFrame({"round": [1], "cell": old.locations[0], "hours": 1, "snares": 1})
    result = plan(new, log, budget=1)
    assert (result.table.query("past_finds > 0")["x"].tolist(), result.cautions) == ([501_500], [])
    with pytest.raises(ValueError, match="not a location"):
        plan(import_park(folder / "new.csv", "pangolin", cell_size="2km").park, log, budget=1)


def test_a_log_by_coordinates_or_with_unsurveyed_cells():
    folder = CASES / "log-by-coordinates"
    park = import_park(folder / "survey.csv", "pangolin", cell_size="1km").park
    assert plan(park, folder / "log.csv", budget=1).table["past_finds"].tolist() == [1, 0]
    result = plan(park, folder / "log2.csv", budget=1)
    assert (result.table["past_visits"].tolist(), result.skipped["row"].tolist()) == ([1, 0], [3])
    for name in ("smart.csv", "earthranger.csv"):
        with pytest.raises(ValueError, match="import-log"):
            plan(park, folder / name, budget=1)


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
    imported = import_park(SURVEY, "ox", cell_size="1km", boundary=boundary, crs=UTM)
    assert imported.park.locations == tuple(
        f"1km_E{e}N{n}" for n in (9000, 9001) for e in (500, 501, 502)
    )
    assert imported.park.density[0] * 3 == pytest.approx([1, 0, 2, 0, 0, 0])
    assert imported.skipped["row"].tolist() == [4]
    assert (imported.park.crs, imported.park.outlines[0][0]) == (UTM, "boundary")
    if crs != UTM:
        with pytest.raises(ValueError, match="--crs"):
            import_park(SURVEY, "ox", cell_size="1km", boundary=boundary)


@pytest.mark.parametrize("in_degrees", [False, True])
def test_layers_by_hand(tmp_path, in_degrees):
    road = shapely.LineString([(499_000, 8_990_000), (499_000, 9_010_000)])
    layout = {"width": 3, "height": 1, "count": 1, "dtype": "int16", "nodata": -1, "crs": UTM}
    place = rasterio.Affine(2000, 0, 500_000, 0, -2000, 9_002_000)
    with rasterio.open(tmp_path / "height.tif", "w", transform=place, **layout) as raster:
        raster.write(np.array([[100, 300, -1]], np.int16), 1)
    survey, options = SURVEY, {"crs": UTM}
    if in_degrees:
        lon, lat = TO_DEGREES.transform(SURVEY["easting"], SURVEY["northing"])
        survey, options = pd.DataFrame({"lon": lon, "lat": lat, "ox": 1}), {}
    layers = [write_layer(tmp_path / "roads.geojson", road, "EPSG:4326"), tmp_path / "height.tif"]
    imported = import_park(survey, "ox", layers=layers, **options)
    assert imported.feature_names == ["km to roads", "height"]
    assert imported.park.features.T.ravel() == pytest.approx(
        [1.5, 3.5, 10, 100, 300, 200], rel=0.002
    )
    assert "no value at 1 locations" in imported.cautions[-1]


def test_smoothing_keeps_the_animals_and_a_thin_survey_is_named():
    table = pd.DataFrame({"easting": [500_500, 501_500, 502_500], "northing": 9e6, "ox": [6, 0, 0]})
    imported = import_park(table, "ox", cell_size="1km", smooth="1km")
    bell = np.exp([0, -0.5, -2])
    assert imported.park.density[0] == pytest.approx(bell / bell.sum())
    assert imported.totals == {"ox": 6}
    assert "few records for 'ox (1)'" in imported.cautions[0]


def test_without_the_extra_tables_work_and_maps_say_what_to_install(tmp_path, monkeypatch):
    boundary = write_layer(tmp_path / "park.shp", AREA)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert import_park(SURVEY, "ox", cell_size="1km", smooth=500).park.n_locations == 3
    for more in ({"boundary": boundary}, {"layers": [boundary]}, {"crs": UTM}):
        with pytest.raises(ImportError, match=r"pip install \"\.\[gis\]\""):
            import_park(SURVEY, "ox", cell_size="1km", **more)


def test_a_park_in_metres_goes_to_a_gis_and_a_handset(cli):
    import_park(SURVEY, "ox", cell_size="1km").park.save("park.json")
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
