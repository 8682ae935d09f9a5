import pytest
import shapely

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.geo.maps import geojson
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, in_degrees, layer, table, totals

LOCAL = [f"00:{k}0" for k in range(6)] + ["01:00"]  # On 1 April, at UTC+2.
IN_UTC = [f"22:{k}0" for k in range(6)] + ["23:00"]  # On 31 March.


@pytest.mark.parametrize(
    "columns",
    [
        {"Date": "2025-04-01", "Time": LOCAL, "DateTime_UTC": [f"2025-03-31 {t}" for t in IN_UTC]},
        {"Date": "2025-04-01", "Time": LOCAL, "Date UTC": "2025-03-31", "Time UTC": IN_UTC},
        {"Date UTC": "2025-03-31", "Time": LOCAL, "Time UTC": IN_UTC},
        {"timestamp": [f"2025-03-31T{t}:00Z" for t in IN_UTC], "time": IN_UTC},
        {"Date": "2025-03-31", "Time": [f"2025-03-31T{t}:00Z" for t in IN_UTC]},
        {"Date": "2025-04-01", "Time": [f"1899-12-31T{t}:00Z" for t in LOCAL]},
        {"Date": "2025-04-01", "Time": [f"{t}:00-{t}:30" for t in LOCAL]},
    ],
)
def test_one_walk_early_on_the_first_of_april(columns):
    records = table(ROUTE).drop(columns=["Waypoint Date", "Waypoint Time"]).assign(**columns)
    log = import_log(PARK, records, round="day").table
    assert log.groupby("round")["effort"].sum().to_dict() == {"2025-04-01": 3}


def test_a_leg_with_no_date_has_its_patrols_and_an_end_may_be_a_place():
    columns = {"Patrol Leg Start Date": ["2025-01-07", None], "start_date": ["2025-01-06"] * 2}
    assert totals(layer("a.gpkg", [ROUTE] * 2, End=["Camp 2"] * 2, **columns)) == (6, 0)


def test_named_columns_apply_where_they_have_dates():
    degrees = in_degrees(ROUTE)
    line = shapely.LineString(degrees), {"When": "2025-01-06"}
    point = shapely.Point(degrees[1]), {"Seen": "2025-01-06", "type": "Snare"}
    assert totals(geojson("a.geojson", line, point), columns={"date": ["When", "Seen"]}) == (3, 1)
