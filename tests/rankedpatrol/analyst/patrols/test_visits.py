from rankedpatrol.analyst.geo import projections
from tests.rankedpatrol.analyst.geo.maps import UTM
from tests.rankedpatrol.analyst.patrols.records import ROUTE, table, totals


def test_one_find_in_two_exports_counts_once():
    records = table(ROUTE, Category="Snare")
    degrees = projections.transformed(
        records[["X", "Y"]].to_numpy(float), UTM, projections.DEGREES
    ).round(4)
    other = records.assign(X=degrees[:, 0], Y=degrees[:, 1]).drop(columns="Waypoint Time")
    assert totals(records, other) == (3, 7)
    assert totals(records, other.assign(**{"Waypoint Date": "2025-01-08"}))[1] == 14
