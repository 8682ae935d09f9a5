import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import THREE_POINTS, TO_DEGREES, UTM, write_layer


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
    assert "no value at 1 locations" in imported.cautions[-1]
