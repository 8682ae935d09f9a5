"""Dates and round numbers as people write them."""

import datetime
import operator
import re
from collections.abc import Callable, Sequence

from rankedpatrol.analyst.tables import names, times
from rankedpatrol.analyst.tables.cells import Cell, stored
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.support import checks

ORDERS = ("day-first", "month-first")
# How the months begin in English, French, Spanish, Portuguese, German and Indonesian.
_MONTHS = (
    "jan|ene", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai|mei", "jun|juin", "jul|juil",
    "aug|aou|ago|agu|agt", "sep|set", "oct|okt|out", "nov|nop", "dec|dez|dic|des",
)  # fmt: skip
_FILLER = re.compile(
    r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|at|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b|[年月日]"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

Moment = tuple[str, tuple[int, ...]]
"""What kind of thing a cell names, and a key that sorts things of that kind."""
Moments = list[Moment | None]


def moment(cell: Cell, order: str, dated: bool) -> Moment | None:
    """The day, month or numbered round in a cell, or None. The time of day is ignored.

    In a `dated` column, five digits are a spreadsheet's day number.
    """
    if isinstance(cell, datetime.date):
        return _day(cell.year, cell.month, cell.day)
    text = names.key(str(times.split(str(stored(cell))).day))
    if number := re.fullmatch(r"(-?\d+)([.,]\d+)?", text):
        whole = int(number[1])
        if dated and 20_000 < whole < 80_000:
            return moment(_EXCEL_EPOCH + datetime.timedelta(whole), order, dated)
        if dated and len(number[1]) == 8:
            return _day(whole // 10_000, whole // 100 % 100, whole % 100)
        return None if (number[2] or "").strip(".,0") else ("number", (whole,))
    if week := re.fullmatch(r"(\d{4})[- ]?w(\d\d?)", text):
        return "week", (int(week[1]), int(week[2]))
    if yearly := re.fullmatch(r"(\d+) #(\d+)", text):
        return "number within a year", (int(yearly[1]), int(yearly[2]))
    if numbered := re.fullmatch(r"(?:round|r|week|wk|w|day|patrol|t)[ _#.-]*(\d+)", text):
        return "number", (int(numbered[1]),)
    return _date(_parts(text), order)


def in_one_order(
    cells: Sequence[Cell],
    order: str | None,
    dated: bool,
    error: Callable[[int, str], ValueError],
    same: Callable[[Moments, Moments], bool] = operator.eq,
) -> Moments:
    """Each cell's moment, with the day first in all or the month first in all.

    A cell that is no moment in either order gives None. If both orders fit, and their readings are
    not the `same`, the user is asked. `error` takes a cell's place, and words in which `{}`
    stands for the cell.
    """
    readings = {each: [moment(cell, each, dated) for cell in cells] for each in ORDERS}
    pairs = list(zip(*readings.values(), strict=True))
    misfits = {
        each: [k for k, own in enumerate(reading) if own is None and any(pairs[k])]
        for each, reading in readings.items()
    }
    if order is not None:
        if wrong := misfits[checks.one_of(option("date_order"), order, ORDERS)]:
            raise error(wrong[0], f"{{}} is not a date when read {order}")
        return readings[order]
    fitting = [readings[each] for each in ORDERS if not misfits[each]]
    if not fitting:
        other = str(cells[misfits["month-first"][0]])
        problem = f"{{}} has the month first, and {other!r} has the day first; write all one way"
        raise error(misfits["day-first"][0], problem)
    if not same(fitting[0], fitting[-1]):
        either = " or ".join(option("date_order", each) for each in ORDERS)
        unsure = next(k for k, (one, other) in enumerate(pairs) if one != other)
        raise error(unsure, f"{{}} could have the day or the month first; settle it with {either}")
    return fitting[0]


def is_written_as_a_date(cell: Cell) -> bool:
    """Whether it has a date's form. `2025-02-31` has, though there is no such day."""
    if any((moment(cell, order, dated=True) or ("",))[0] == "date" for order in ORDERS):
        return True
    parts = _parts(str(times.split(cell).day))
    words = [part for part in parts if not part.isdecimal()]
    is_month = all(re.match("|".join(_MONTHS), word) for word in words)
    return len(parts) == 3 and len(words) < 2 and is_month


def any_date_in(cells: Sequence[Cell]) -> bool:
    """Whether any of a column's first 100 distinct cells is written as a date."""
    return any(map(is_written_as_a_date, cells[:100]))


def _parts(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", names.loose(text)))


def within_year(year: str, month: str) -> str:
    """A year and a month, by its number or its name, as `2025-3`."""
    named = (k for k, start in enumerate(_MONTHS, 1) if re.match(start, names.loose(month)))
    century = "20" if len(year) == 2 else ""
    return f"{century}{year}-{next(named, month)}"


def _date(parts: list[str], order: str) -> Moment | None:
    digits = [part for part in parts if part.isdecimal()]
    words = [part for part in parts if not part.isdecimal()]
    if words:
        months = [k for k, start in enumerate(_MONTHS, 1) if re.match(start, words[0])]
        if len(words) > 1 or not months:
            return None
        digits.insert(1, str(months[0]))
        order = "day-first"
    if len(digits) == 2:
        month, year = sorted(digits, key=len)
        return (
            ("month", (int(year), int(month))) if len(year) == 4 and 1 <= int(month) <= 12 else None
        )
    if len(digits) != 3:
        return None
    if len(digits[0]) == 4:
        return _day(*map(int, digits))
    if len(digits[2]) not in (2, 4):
        return None
    first, second, last = map(int, digits)
    if len(digits[2]) == 2:
        last += 2000 if last < 69 else 1900
    return _day(last, second, first) if order == "day-first" else _day(last, first, second)


def _day(year: int, month: int, day: int) -> Moment | None:
    try:
        datetime.date(year, month, day)
    except (ValueError, OverflowError):
        return None
    return "date", (year, month, day)
