import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import (
    THREE_POINTS,
    TO_DEGREES,
    UTM,
    block,
    geojson,
    projected,
    write_layer,
)


@pytest.mark.parametrize("in_degrees", [False, True])
def test_layers_by_hand(tmp_path, in_degrees):
    road = shapely.LineString([(499_000, 8_990_000), (499_000, 9_010_000)])
    layout = {"width": 3, "height": 1, "count": 1, "dtype": "int16", "nodata": -1, "crs": UTM}
    place = rasterio.Affine(2000, 0, 500_000, 0, -2000, 9_002_000)
    with rasterio.open(tmp_path / "height.tif", "w", transform=place, **layout) as raster:
        raster.write(np.array([[100, 300, -1]], np.int16), 1)
    survey, options = THREE_POINTS, {"crs": UTM}
    if in_degrees:
        lon, lat = TO_DEGREES.transform(THREE_POINTS["easting"], THREE_POINTS["northing"])
        survey, options = pd.DataFrame({"lon": lon, "lat": lat, "ox": 1}), {}
    layers = [write_layer(tmp_path / "roads.geojson", road, "EPSG:4326"), tmp_path / "height.tif"]
    imported = import_park(survey, "ox", layers=layers, **options)
    assert imported.feature_names == ["km to roads", "height"]
    assert imported.park.features.T.ravel() == pytest.approx(
        [1.5, 3.5, 10, 100, 300, 200], rel=0.002
    )
    assert "no value at 1 locations" in " ".join(imported.cautions)


def km_to(survey, *features, crs=None):
    survey = survey if crs is None else projected(survey, crs)
    layers = geojson("a.geojson", *features)
    return import_park(survey.assign(site=range(25)), "ox", layers=layers, crs=crs).park.features[
        :, 0
    ]


def geodesic_km(survey, lon, lat):
    ends = np.broadcast_arrays(survey["lon"], survey["lat"], lon, lat)
    return pyproj.Geod(ellps="WGS84").inv(*map(np.array, ends))[2] / 1000


@pytest.mark.parametrize("crs", [None, UTM])
def test_a_polygon_on_the_far_side_of_the_earth_changes_nothing(crs):
    survey, near = block(33, -2), shapely.box(33.1, -2.1, 33.2, -1.9)
    found = km_to(survey, near, shapely.box(-160, -5, -140, 10), crs=crs)
    assert found == pytest.approx(geodesic_km(survey, 33.1, survey["lat"]), rel=0.002)


@pytest.mark.parametrize("crs", [None, UTM])
def test_a_border_along_a_parallel_stays_on_it(crs):
    survey = block(33, -22)
    found = km_to(survey, shapely.LineString([(25, -22), (40, -22)]), crs=crs)
    assert found == pytest.approx(geodesic_km(survey, survey["lon"], -22), abs=0.01)


@pytest.mark.parametrize("crs", [None, UTM])
def test_a_shape_far_away_and_one_around_the_park(crs):
    survey = block(33, -2)
    found = km_to(survey, shapely.Point(-70, 20), crs=crs)
    assert found == pytest.approx(geodesic_km(survey, -70, 20), rel=0.005)
    assert not km_to(survey, shapely.box(-180, -60, 180, 60), crs=crs).any()


def test_a_line_of_no_length_is_a_point():
    survey = block(33, -2)
    found = km_to(survey, shapely.LineString([(33.1, -2)] * 2))
    assert found == pytest.approx(geodesic_km(survey, 33.1, -2), rel=0.002)
