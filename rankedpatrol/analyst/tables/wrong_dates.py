"""Dates that a wrong clock or a slip of the hand has put far from the others."""

import datetime
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Ints

YEAR = 366
EARLIEST = datetime.date(1981, 1, 1).toordinal()  # A handset with no time says 1970 or 1980.
GAP = 2 * YEAR  # Records on the two sides of so long a gap are separate periods.
FAR = 9 * YEAR  # A reset clock says 2000 or 2010.
ROLLOVER = 19 * YEAR  # An old GPS receiver's count of weeks starts again after 19.6 years.
LONG = 10  # A period with records on this many days is believed, however far from the rest it lies.
BUDDHIST = range(2540, 2620)  # Years as a Thai table has them.


class Period(NamedTuple):
    first: int  # As ordinals.
    last: int
    n_days: int  # With records.

    def __str__(self) -> str:
        first, last = (datetime.date.fromordinal(day).isoformat() for day in self[:2])
        return first if first == last else f"{first} to {last}"


def today() -> int:
    return datetime.date.today().toordinal()


def span(days: Ints) -> Period:
    return Period(int(days.min()), int(days.max()), len(np.unique(days)))


def judged(days: Ints) -> tuple[list[Period], list[Period]]:
    """The periods that are wrong, and those that lie apart from the main one but may be right."""
    distinct = np.unique(days)
    is_possible = (distinct >= EARLIEST) & (distinct <= today() + YEAR)
    breaks = np.flatnonzero(np.diff(distinct) > GAP) + 1
    periods, wrong = [], []
    for own, possible in zip(
        np.split(distinct, breaks), np.split(is_possible, breaks), strict=True
    ):
        if possible.any() or len(own) >= 3 * LONG:
            periods.append(span(own))
        elif len(own):
            wrong.append(span(own))
    if not periods:
        return [
            one for one in wrong if datetime.date.fromordinal(one.first).year not in BUDDHIST
        ], []
    main, doubtful = _main(periods), []
    for period in periods:
        apart = max(period.first - main.last, main.first - period.last)
        if apart > FAR and period.n_days < LONG:
            wrong.append(period)
        elif period != main:
            doubtful.append(period)
    return wrong, doubtful


def _main(periods: list[Period]) -> Period:
    """Wrong clocks mostly run in the past, so the latest period wins unless it is much shorter."""
    recent = [
        one for one in periods if one.n_days >= LONG or periods[-1].first - one.last < ROLLOVER
    ]
    most = max(one.n_days for one in recent)
    return max(one for one in recent if 4 * one.n_days > most)
