import numpy as np
import pandas as pd
import pytest

from tests.rankedpatrol.analyst.patrols.records import ROUTE, layer, table, totals

TEAM = ["Ann", "Bo", "Cy"]


@pytest.mark.parametrize("more", [{}, {"member": TEAM}, {"Patrol_ID": ["P1"] * 3, "Name": TEAM}])
def test_a_line_for_each_member(more):
    assert totals(layer("a.gpkg", [ROUTE] * 3, date=["2025-01-06"] * 3, **more)) == (3, 0)


def test_each_members_own_handset():
    lines = [np.add(ROUTE, (0, metres)) for metres in (0, 8, 15)]
    assert totals(layer("a.gpkg", lines, date=["2025-01-06"] * 3, member=TEAM)) == (3, 0)
    lines[2] = np.add(ROUTE, (0, 2000))  # Cy went another way.
    assert totals(layer("b.gpkg", lines, date=["2025-01-06"] * 3, member=TEAM)) == (6, 0)


@pytest.mark.parametrize(
    "columns",
    [
        {"date": ["2025-01-06", "2025-01-07"]},
        {"date": ["2025-01-06 08:00", "2025-01-06 15:00"]},
        {"date": ["2025-01-06"] * 2, "patrol": ["P1", "P2"]},
    ],
)
def test_one_trail_walked_twice_counts_twice(columns):
    assert totals(layer("a.gpkg", [ROUTE] * 2, **columns)) == (6, 0)


@pytest.mark.parametrize("time", ["Waypoint Time", []])
def test_a_row_for_each_member(time):
    seen = ["Snare", "Snare", *["Position"] * 6]  # Two snares at the first waypoint.
    one = table([ROUTE[0], *ROUTE], ["8:00", *(f"{8 + k}:00" for k in range(7))], Category=seen)
    records = pd.concat([one.assign(Member=name) for name in TEAM], ignore_index=True)
    assert totals(records.drop(columns=time)) == (3, 2)
