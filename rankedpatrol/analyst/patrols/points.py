"""Dated points, whatever file they came from."""

import dataclasses
import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import dates
from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints

_CLOCK = re.compile(
    r"(?<!\d)([01]?\d|2[0-4])[:h]([0-5]\d)(?::(\d\d(?:\.\d+)?))?\s?(?:([ap])\.? ?m\b)?",
    re.IGNORECASE,
)


@dataclasses.dataclass
class DatedPoints:
    """The points of one file, in its own order."""

    name: str
    # x, y, day (an ordinal), second (NaN if not given), path, find, and whether `where` wanted it.
    # A table's may have its row and leg, and a map layer's its line and that line's last_day.
    table: pd.DataFrame
    paths: list[str]  # `path` is a place in this list, or −1 for a point on no path.
    is_track: bool  # Whether its paths were recorded as they were walked, and are not waypoints.


class Clock:
    """Reads a file's dates in parts. Only all of them together show whether the day is first."""

    def __init__(self, name: str, order: str | None) -> None:
        self.name = name
        self._orders = (
            dates.ORDERS
            if order is None
            else [checks.one_of(option("date_order"), order, dates.ORDERS)]
        )
        self._days: dict[Cell, int] = {}

    def split(self, cells: Sequence[Cell]) -> tuple[Ints, Floats]:
        """For each cell: a code for its day, and the second of that day, as written, or NaN."""
        codes, seconds, days = [], [], self._days
        if (stamps := _iso_stamps(cells)) is not None:
            midnights, of_cell = np.unique(stamps.astype("datetime64[D]"), return_inverse=True)
            own = np.array([days.setdefault(str(day), len(days)) for day in midnights], np.int64)
            return own[of_cell], (stamps - midnights[of_cell]).astype(np.float64)
        for cell in cells:
            day, second = _split(cell)
            codes.append(days.setdefault(day, len(days)))
            seconds.append(second)
        return np.array(codes, np.int64), np.array(seconds, np.float64)

    def ordinals(self) -> Ints:
        """The day of each code, or 0 where the cell was empty."""
        cells = [cell for cell in self._days if cell != ""]
        readings = [[_ordinal(cell, order) for cell in cells] for order in self._orders]
        whole = [reading for reading in readings if all(reading)]
        if not whole:
            best = max(readings, key=np.count_nonzero)
            raise ValueError(
                f"{self.name}: {str(cells[best.index(0)])[:40]!r} is not a date, or has "
                "its day and "
                "month in another order than the rest; write it as 2025-03-31"
            )
        if whole[0] != whole[-1]:
            unsure = next(c for c, a, b in zip(cells, *whole, strict=True) if a != b)
            raise ValueError(
                f"{self.name}: {unsure!r} could have the day or the month first; settle it with "
                f"{option('date_order', 'day-first')} or {option('date_order', 'month-first')}"
            )
        day_of = dict(zip(cells, whole[0], strict=True))
        return np.array([day_of.get(cell, 0) for cell in self._days], np.int64)


def second_of_day(cell: Cell) -> float:
    if isinstance(cell, int | float) and 0 <= cell < 1:  # As a spreadsheet stores a time.
        return 86_400.0 * cell
    if isinstance(cell, float) and cell < 10_000:  # No stored date: 7.30 is 7:30, or else 7:18.
        return np.nan
    return _split(cell)[1]


def _iso_stamps(cells: Sequence[Any]) -> Any:
    """The quick way for millions of times, if all are as in `2025-01-06T08:15:00`."""
    try:
        texts = [
            cell[:19]
            for cell in cells
            if cell[16] == ":" and cell[4] == "-" and cell[-1] not in "mM"
        ]
        return np.array(texts, "datetime64[s]") if len(texts) == len(cells) else None
    except (TypeError, IndexError, ValueError):
        return None


def _split(cell: Any) -> tuple[Cell, float]:
    if isinstance(cell, datetime.datetime):
        return cell.date(), 3600 * cell.hour + 60 * cell.minute + cell.second
    if isinstance(cell, float):
        return int(cell), 86_400 * (cell % 1)
    match = _CLOCK.search(cell) if isinstance(cell, str) else None
    if match is None:
        return cell.strip() if isinstance(cell, str) else cell, np.nan
    hour, minute, second, half = match.groups()
    hours = int(hour) if half is None else int(hour) % 12 + 12 * (half in "pP")
    day = cell[: match.start()].rstrip("Tt ,") or cell[match.end() :].strip()
    return day, 3600 * hours + 60 * int(minute) + float(second or 0)


def _ordinal(cell: Cell, order: str) -> int:
    kind, parts = dates.moment(cell, order, dated=True) or ("", ())
    return datetime.date(*parts).toordinal() if kind == "date" else 0
