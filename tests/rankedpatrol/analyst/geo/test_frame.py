"""A km is a km on the ground."""

import dataclasses

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from rankedpatrol import import_log, import_park, plan
from tests.rankedpatrol.analyst.geo.maps import block, projected, write_layer
from tests.rankedpatrol.analyst.helpers import warnings_of

LONGITUDES = np.linspace(135.005, 135.045, 5)
KM = pyproj.Geod(ellps="WGS84").line_length(LONGITUDES, [46.02] * 5) / 1000
WALK = pd.DataFrame({"lon": LONGITUDES, "lat": 46.02})


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:6933", "EPSG:4087", "EPSG:32640"])
def test_a_survey_in_a_distorted_projection_gives_the_park_that_degrees_give(crs):
    imported = import_park(projected(block(135, 46), crs), "ox", cell_size="1km", crs=crs)
    assert (
        imported.park.locations == import_park(block(135, 46), "ox", cell_size="1km").park.locations
    )
    assert "km on the ground here" in warnings_of(imported)
    walk = projected(WALK, crs).assign(date="2025-01-06", patrol="a")
    log = import_log(imported.park, walk, crs=crs)
    assert log.table["effort"].sum() == pytest.approx(KM, rel=0.005)
    planned = plan(imported.park, walk.assign(km=1, snares=0), budget=1, crs=crs)
    assert planned.table["past_visits"].sum() == 4


def test_a_true_projection_is_kept():
    imported = import_park(
        projected(block(135, 46), 32653), "ox", cell_size="1km", crs="EPSG:32653"
    )
    assert (imported.park.crs, imported.cautions) == ("EPSG:32653", [])


def test_a_stored_park_in_web_mercator_gets_km_on_the_ground():
    park = import_park(projected(block(135, 46), 3857), "ox", cell_size="2km").park
    log = import_log(dataclasses.replace(park, crs="EPSG:3857"), WALK.assign(date="2025-01-06"))
    assert log.table["effort"].sum() == pytest.approx(KM, rel=0.005)
    assert "1 km in EPSG:3857 is 0.69 km" in warnings_of(log)


def test_a_distorted_projection_is_not_taken_from_a_boundary(tmp_path):
    survey = projected(block(135, 46), 3857)
    area = shapely.MultiPoint(survey[["x", "y"]].to_numpy()).envelope.buffer(10)
    options = {"cell_size": "1km", "boundary": write_layer(tmp_path / "b.shp", area, "EPSG:3857")}
    with pytest.raises(ValueError, match=r'0\.69 km on the ground.*crs="EPSG:3857"'):
        import_park(survey, "ox", **options)
    assert import_park(survey, "ox", crs="EPSG:3857", **options).totals == {"ox": 25}
