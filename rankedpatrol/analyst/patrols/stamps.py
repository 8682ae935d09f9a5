"""A file's dates and times, read a part at a time."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import dates, numerals, times
from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol_env.arrays import Floats, Ints

NO_DAY, IMPOSSIBLE_DAY = 0, -1  # In place of an ordinal.
_ISO = re.compile(r"\d{4}-\d\d-\d\d")  # If a device writes dates so, any other form is damage.


class Stamps:
    """Only all of a file's dates together show whether the day is first, so each gets a code."""

    def __init__(self, name: str, order: str | None, from_a_device: bool = False) -> None:
        """Text that is no date is an error in a table, and costs its point in a device's file."""
        self._name, self._order, self._from_a_device = name, order, from_a_device
        self._days: dict[Cell, int] = {}

    def split(self, cells: Sequence[Cell]) -> tuple[Ints, Floats, Floats]:
        """For each cell: the code of its day, the second of that day, and its offset from UTC."""
        days = self._days
        if (quick := times.split_iso(cells)) is not None:
            distinct, of_cell = np.unique(quick[0], return_inverse=True)
            own = np.array([days.setdefault(str(day), len(days)) for day in distinct], np.int64)
            return own[of_cell], quick[1], quick[2]
        stamps = list(map(times.split, cells))
        codes = np.array([days.setdefault(stamp.day, len(days)) for stamp in stamps], np.int64)
        seconds, offsets = np.array([stamp[1:] for stamp in stamps], np.float64).reshape(-1, 2).T
        return codes, seconds, offsets

    def decode(self, table: pd.DataFrame) -> None:
        """Turn the table's codes into ordinals."""
        cells, keys = list(self._days), [key for key in ("day", "last_day") if key in table]

        def error(code: int, problem: str) -> ValueError:
            own = table[(table[keys] == code).any(axis=1)]
            rows = own["row"].tolist() if "row" in own else []
            where = f"{self._name}, row {min(rows)}" if len(rows) else self._name
            return ValueError(f"{where}: {problem.replace('{}', repr(str(cells[code])[:40]), 1)}")

        if self._from_a_device and any(_ISO.fullmatch(str(cell)) for cell in cells):
            cells = [cell if cell == "" or _ISO.fullmatch(str(cell)) else "?" for cell in cells]
        ordinals = np.full(len(cells), IMPOSSIBLE_DAY)
        for code, moment in enumerate(dates.in_one_order(cells, self._order, True, error)):
            if moment is not None and moment[0] == "date":
                ordinals[code] = datetime.date(*moment[1]).toordinal()
            elif str(cells[code]).casefold() in numerals.MISSING:
                ordinals[code] = NO_DAY
            elif not (self._from_a_device or dates.is_written_as_a_date(cells[code])):
                raise error(code, "{} is not a date; write it as 2025-03-31")
        impossible = ordinals[table["day"]] == IMPOSSIBLE_DAY
        if 2 * impossible.sum() > len(table) > 2 and not self._from_a_device:
            first = table["day"].to_numpy()[impossible.argmax()]
            raise error(first, "{} is not a date, and nor are most; write them as 2025-03-31")
        for key in keys:
            table[key] = ordinals[table[key]]
        table.loc[table["second"] == times.IMPOSSIBLE, "day"] = IMPOSSIBLE_DAY
