import re

import pytest

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import (
    PARK,
    ROUTE,
    gpx,
    gpx_of,
    in_degrees,
    layer,
    table,
    totals,
)

TIMES = [f"2025-01-06T{8 + k // 6:02}:{k % 6}0:00Z" for k in range(7)]
BAD = [
    "0000-01-06T08:30:00Z", "2025-02-30T08:30:00Z", "2025-01-06T25:30:00Z", "1970-01-01T00:00:00Z",
    "2005-05-23T08:30:00Z", "2099-01-06T08:30:00Z", "2024-01-06T08:30:00Z",
]  # fmt: skip


@pytest.mark.parametrize("bad", [*BAD, "garbled", "-001-11-30T00:00:00Z", "2025-01-05T08:30:00Z"])
def test_a_bad_time_in_a_track_costs_that_point(bad):
    log = import_log(PARK, gpx_of("a.gpx", in_degrees(ROUTE), [*TIMES[:3], bad, *TIMES[4:]]))
    assert (set(log.table["round"]), log.table["effort"].sum()) == ({"2025-01"}, pytest.approx(3))
    assert re.search("a.gpx: 1 points have .* point 4", warnings_of(log))


@pytest.mark.parametrize("bad", BAD)
def test_a_bad_time_in_a_table_costs_that_row(bad):
    records = table(ROUTE, day=[*TIMES[:3], bad, *TIMES[4:]]).drop(columns="Waypoint Time")
    assert totals(records) == (3, 0)
    assert import_log(PARK, records).skipped["row"].tolist() == [5]


@pytest.mark.parametrize("bad", ["12:75", "32:15"])
def test_an_impossible_time_of_day(bad):
    records = table(ROUTE)
    records.loc[3, "Waypoint Time"] = bad
    assert import_log(PARK, records).skipped["reason"].tolist() == [
        "it has an impossible date or time"
    ]
    with pytest.raises(ValueError, match="is not a time"):
        totals(records.assign(**{"Waypoint Time": bad}))


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["2025-01-06"] * 6 + ["yesterday"], "row 8: 'yesterday' is not a date"),
        (["2025-31-01"] * 7, "and nor are most"),
        (["13/01/2025"] * 6 + ["01/13/2025"], "row 8: .* write all one way"),
    ],
)
def test_what_the_user_must_mend(dates, cause):
    with pytest.raises(ValueError, match=cause):
        totals(table(ROUTE, day=dates))


@pytest.mark.parametrize(
    ("start", "km", "words"),
    [
        ("1901-12-20", 3, "far-off date"),
        ("2005-05-23", 3, "far-off date"),
        ("2021-01-06", 6, "years from"),
    ],
)
def test_a_whole_file_with_another_clock(start, km, words):
    log = import_log(PARK, [gpx("a.gpx", ROUTE), gpx("b.gpx", ROUTE, start=start)])
    assert log.table["effort"].sum() == pytest.approx(km)
    assert re.search(f"b.gpx: 7 points .*{words}", warnings_of(log))


def test_a_wrong_last_day_spreads_no_km_over_the_years():
    log = import_log(
        PARK, layer("a.shp", [ROUTE], Patrol_Sta=["2025-01-06"], Patrol_End=["2052-01-07"])
    )
    assert set(log.table["round"]) == {"2025-01"}
    assert "impossible last day" in warnings_of(log)


def test_a_track_that_begins_in_another_year_is_told():
    stamps = [time.replace("2025", "2024") for time in TIMES[:4]] + TIMES[4:]
    assert "leaps by 366 days" in warnings_of(
        import_log(PARK, gpx_of("a.gpx", in_degrees(ROUTE), stamps))
    )


def test_a_lone_find_is_believed_if_a_track_has_its_date():
    finds = table(ROUTE[:3], day=["2025-01-06", "2025-01-06", "2026-01-06"], Category="Snare")
    assert totals(finds, gpx("a.gpx", ROUTE), gpx("b.gpx", ROUTE, start="2026-01-06 06:00")) == (
        6,
        3,
    )


def test_with_no_possible_date_at_all():
    with pytest.raises(ValueError, match="every date is impossible: 1901-12-20"):
        totals(gpx("a.gpx", ROUTE, start="1901-12-20"))
    assert totals(table(ROUTE, day="2568-01-06")) == (3, 0)  # A Thai year.
