from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, gpx, layer, table, totals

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


@pytest.mark.parametrize("title", ["Patrol Members", "Observer", "Nom du membre", "Patrol_Mem"])
def test_other_headings_for_a_member(title):
    one = table(ROUTE, Category=["Snare", *["Position"] * 6], Ranger="Dee")
    assert totals(pd.concat([one.assign(**{title: name}) for name in TEAM], ignore_index=True)) == (
        3,
        1,
    )


def test_records_with_ids_of_their_own_are_no_copies():
    events = table([ROUTE[1]] * 3, ["8:10"] * 3, Category="Snare", Ranger=TEAM, event_id=[1, 2, 3])
    assert totals(events, gpx("a.gpx", ROUTE)) == (3, 3)


@pytest.mark.parametrize(("second_start", "km"), [("06:02", 3), ("15:00", 6)])
def test_members_walk_together_only_if_they_start_together(second_start, km):
    starts = ["2025-01-06 06:00", f"2025-01-06 {second_start}"]
    assert totals(
        layer("a.gpkg", [ROUTE, np.add(ROUTE, (0, 9))], date=starts, member=TEAM[:2])
    ) == (km, 0)
    assert totals(layer("b.gpkg", [ROUTE, ROUTE], date=starts)) == (km, 0)
    other = Path(gpx("b.gpx", np.add(ROUTE, (0, 9)), start=starts[1])).read_text()[5:-6]
    assert totals(gpx("a.gpx", ROUTE, more=other)) == (km, 0)


def test_a_table_of_several_handsets_is_told():
    points = [(500 + 30 * (k // 2), 500 + 40 * (k % 2)) for k in range(40)]
    records = table(points, [f"8:{k:02}" for k in range(40)], Member=TEAM[:2] * 20)
    assert "to and fro" in warnings_of(import_log(PARK, records))
