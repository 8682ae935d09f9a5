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
    "datetime timestamp datetimeutc timestamputc",
    "date datum fecha data tanggal eventdate observationdate patrolday dateutc utcdate",
    "patroldate patroldat day begin eventtime",
    f"patrollegstartdate legstartdate legstart {_CUT_LEG_DATES}",
    "time starttime startdate patrolstartdate patrolsta",
)
TIME = names.Role.of("time", "waypointtime waypointt", "time hora heure timeutc utctime")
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


def find(sheet: Sheet) -> When:
    dated = holding_dates(sheet)
    cut = [k for k in dated if names.heading(sheet.header[k]) in _CUT_LEG_DATES.split()]
    passed_over = tuple(k for k in range(len(sheet.header)) if k not in dated or k in cut[1:])
    date = sheet.find(DATE, passed_over)
    date = sheet.require(DATE, tuple(cut[1:])) if date is None else date
    time = sheet.find(TIME, (date,))
    if time is not None and _holds_zoned_stamps(sheet, time):  # Their day is in their own zone.
        date, time = time, None
    heading, last = names.heading(sheet.header[date]), None
    if heading in DATE.tiers[-2]:
        last = next((k for k in cut if k > date), sheet.column(*LEG_END))
    elif heading in (*DATE.tiers[-1], "begin"):
        last = sheet.column(*PATROL_END)
    return When(date, time, last)


def moments(
    sheet: Sheet, date: int, time: int | None, stamps: Stamps, wanted: Bools
) -> tuple[Ints, Floats, Floats]:
    """For each row: the code of its day, its second of that day, and its offset from UTC."""
    cells, of_row = sheet.columns[date]
    days, seconds, offsets = stamps.split(cells)
    days, seconds, offsets = days[of_row], seconds[of_row], offsets[of_row]
    titles = sheet.header[date]
    if time is not None:
        cells, of_row = sheet.columns[time]
        own = np.array([times.of_day(cell)[1:] for cell in cells], np.float64).reshape(-1, 2)[
            of_row
        ]
        unread, impossible = (
            np.isnan(own[:, 0]) & ~sheet.is_missing(time),
            own[:, 0] == times.IMPOSSIBLE,
        )
        if 2 * impossible.sum() > len(own) > 2:  # Then the column holds something else.
            unread |= impossible
        if (unread := unread & wanted).any():
            problem = f"{{}} is not a time; write it as 14:30, or set {column_option('time', NONE)}"
            raise sheet.error(unread, time, problem)
        # The zone of a date's midnight says nothing about a time that stands in another column.
        seconds, offsets = np.where(np.isnan(own[:, 0]), [seconds, offsets], own.T)
        titles = f"{sheet.header[time]} {titles}"
    offsets = np.where(np.isnan(offsets), times.offset_in_heading(titles), offsets)
    return days, seconds, offsets.astype(np.float32)


def _holds_dates(sheet: Sheet, column: int) -> bool:
    return any(map(dates.is_written_as_a_date, sheet.columns[column].values[:100]))


def _holds_zoned_stamps(sheet: Sheet, column: int) -> bool:
    stamps = map(times.split, sheet.columns[column].values[:100])
    return any(stamp.day and not math.isnan(stamp.offset) for stamp in stamps)
