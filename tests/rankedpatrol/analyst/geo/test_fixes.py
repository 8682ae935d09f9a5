"""One rule for a missing GPS fix, in every reader."""

import pandas as pd
import pytest
import shapely

from rankedpatrol import import_log, import_park, plan
from tests.rankedpatrol.analyst.geo.maps import geojson
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import (
    PARK,
    ROUTE,
    gpx_of,
    in_degrees,
    table,
    totals,
)

PLACEHOLDERS = [
    (0, 0),
    (-999, -999),
    (-999, None),
    (None, 0),
    (9999, None),
    (None, -9999),
    (-1, -1),
    (-999.9, -999.9),
]


def walk_with(placeholder):
    """In degrees: three points on 3 km, of which the second has no fix."""
    points = in_degrees([(500, 500), (1500, 4500), (3500, 500)])
    points[1] = [
        own if mark is None else mark for own, mark in zip(points[1], placeholder, strict=True)
    ]
    return points


@pytest.mark.parametrize("placeholder", PLACEHOLDERS)
@pytest.mark.parametrize("kind", ["table", "gpx", "layer"])
def test_a_patrol_goes_on_past_it(placeholder, kind):
    points = walk_with(placeholder)
    files = {
        "table": table(ROUTE[:3], X=points[:, 0], Y=points[:, 1]),
        "gpx": gpx_of("a.gpx", points, pd.date_range("2025-01-06 08:00", periods=3, freq="h")),
        "layer": geojson("a.geojson", (shapely.LineString(points), {"date": "2025-01-06"})),
    }
    log = import_log(PARK, files[kind])
    assert log.table["effort"].sum() == pytest.approx(3, abs=0.01)
    assert "1 points have no GPS fix" in warnings_of(log)


@pytest.mark.parametrize("placeholder", PLACEHOLDERS)
def test_a_survey_and_a_plans_log_lose_the_same_row(placeholder):
    rows = pd.DataFrame(walk_with(placeholder), columns=["lon", "lat"])
    imported = import_park(rows.assign(ox=1), "ox", cell_size="1km")
    assert (imported.totals, imported.skipped["row"].tolist()) == ({"ox": 2}, [3])
    planned = plan(PARK, rows.assign(round=1, km=1, snares=0), budget=1, lift=False)
    assert planned.skipped[["row", "reason"]].to_numpy().tolist() == [[3, "it has no GPS fix"]]


@pytest.mark.parametrize("placeholder", [(0, 0), (-999, 9_000_500), (501_500, 0)])
def test_in_metres(placeholder):
    records = table(ROUTE)
    records.loc[3, ["X", "Y"]] = placeholder
    assert totals(records) == (3, 0)


def test_the_equator_is_a_place_in_a_park_that_lies_on_it():
    rows = pd.DataFrame({"lon": 30.005, "lat": [-0.009, 0, 0.009]})
    park = import_park(rows.assign(ox=1), "ox", cell_size="0.02deg").park
    log = import_log(park, rows.assign(patrol="a", date="2025-01-06"))
    assert log.table["effort"].sum() == pytest.approx(2, abs=0.01)
    assert not log.cautions
