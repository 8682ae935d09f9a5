"""Which columns of patrol records hold the date, the time and the last day, and what they say."""

import math
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.patrols.stamps import Stamps
from rankedpatrol.analyst.tables import dates, names, times
from rankedpatrol.analyst.tables.sheet import NONE, Sheet
from rankedpatrol.analyst.wording import column_option
from rankedpatrol_env.arrays import Bools, Floats, Ints

# The short forms are those of a shapefile, which cuts each heading to ten characters. There SMART's
# Patrol Leg Start Date and End Date become Patrol_L_1 and Patrol_L_2.
_CUT_LEG_DATES = "patroll1 patroll2 patroll3"
DATE = names.Role.of(
    "date",
    "waypointdate waypointd reportedat recordedat fixtime",
    "datetime timestamp",
    "date datum fecha data tanggal eventdate observationdate patrolday",
    "patroldate patroldat day begin eventtime",
    "datetimeutc timestamputc dateutc utcdate",
    f"patrollegstartdate legstartdate legstart {_CUT_LEG_DATES}",
    "time starttime startdate patrolstartdate patrolsta",
)
TIME = names.Role.of("time", "waypointtime waypointt", "time hora heure")
LEG_START, PATROL_START = DATE.tiers[-2:]
LEG_END = ("patrollegenddate", "legenddate", "legend")
PATROL_END = ("patrolenddate", "patrolend", "enddate", "endtime", "end")


class When(NamedTuple):
    date: int
    time: int | None
    last_day: int | None  # For a line that may span several days.


def holding_dates(sheet: Sheet) -> list[int]:
    """The columns with a usual heading that hold any date. GDAL adds empty ones to a KML file."""
    return [
        k
        for k, title in enumerate(sheet.header)
        if names.heading(title) in DATE.headings and _holds_dates(sheet, k)
    ]


def is_passed_over(sheet: Sheet, column: int, another_is_named: bool) -> bool:
    """Whether a date column that the user named has no date here, where another column has."""
    return not _holds_dates(sheet, column) and (another_is_named or bool(holding_dates(sheet)))


def find(sheet: Sheet) -> When:
    dated = holding_dates(sheet)
    cut = [k for k in dated if names.heading(sheet.header[k]) in _CUT_LEG_DATES.split()]
    passed_over = tuple(k for k in range(len(sheet.header)) if k not in dated or k in cut[1:])
    date = sheet.find(DATE, passed_over)
    date = sheet.require(DATE, tuple(cut[1:])) if date is None else date

    time = sheet.find(TIME, (date,))
    if times.offset_in_heading(sheet.header[date]) == 0 and not sheet.chosen.get("time"):
        time = next((k for k in (sheet.column("timeutc", "utctime"), time) if k is not None), None)
    if time is not None and not sheet.chosen.get("date") and _holds_zoned_stamps(sheet, time):
        date, time = time, None  # A full stamp in UTC may have another day than the date column.

    heading, ends = names.heading(sheet.header[date]), []
    if heading in LEG_START:
        ends = [*(k for k in cut if k > date), *map(sheet.column, LEG_END)]
    elif heading in (*PATROL_START, "begin"):
        ends = list(map(sheet.column, PATROL_END))
    return When(
        date, time, next((k for k in ends if k is not None and _holds_dates(sheet, k)), None)
    )


def moments(
    sheet: Sheet, date: int, time: int | None, stamps: Stamps, wanted: Bools
) -> tuple[Ints, Floats, Floats]:
    """For each row: the code of its day, its second of that day, and its offset from UTC."""
    cells, of_row = sheet.columns[date]
    days, seconds, offsets = stamps.split(cells)
    days, seconds, offsets = days[of_row], seconds[of_row], offsets[of_row]
    in_heading = times.offset_in_heading(sheet.header[date])
    offsets = np.where(np.isnan(offsets), in_heading, offsets)
    if time is not None:
        own_seconds, own_offsets = _times_of_day(sheet, time, wanted)
        # A date cell with its own time and zone needs no time column, unless that time is 00:00.
        used = ~np.isnan(own_seconds) & ~((seconds > 0) & ~np.isnan(offsets))
        seconds = np.where(used, own_seconds, seconds)
        offsets = np.where(used, np.where(np.isnan(own_offsets), in_heading, own_offsets), offsets)
    return days, seconds, offsets.astype(np.float32)


def _times_of_day(sheet: Sheet, column: int, wanted: Bools) -> tuple[Floats, Floats]:
    """Each row's second of the day, and its offset from UTC."""
    cells, of_row = sheet.columns[column]
    stamps = list(map(times.of_day, cells))
    seconds = np.array([stamp.second for stamp in stamps], np.float64)[of_row]
    # R saves a bare time as 1899-12-31T08:00:00Z, and means no zone by that.
    offsets = np.array([math.nan if one.day else one.offset for one in stamps], np.float64)[of_row]
    unread, impossible = np.isnan(seconds) & ~sheet.is_missing(column), seconds == times.IMPOSSIBLE
    if 2 * impossible.sum() > len(seconds) > 2:  # Then the column holds something else.
        unread |= impossible
    if (unread := unread & wanted).any():
        problem = f"{{}} is not a time; write it as 14:30, or set {column_option('time', NONE)}"
        raise sheet.error(unread, column, problem)
    return seconds, np.where(
        np.isnan(offsets), times.offset_in_heading(sheet.header[column]), offsets
    )


def _holds_dates(sheet: Sheet, column: int) -> bool:
    return dates.any_date_in(sheet.columns[column].values)


def _holds_zoned_stamps(sheet: Sheet, column: int) -> bool:
    stamps = map(times.split, sheet.columns[column].values[:100])
    days = (
        dates.moment(one.day, "day-first", True) for one in stamps if not math.isnan(one.offset)
    )
    return any(day is not None and day[0] == "date" and day[1][0] > 1980 for day in days)
