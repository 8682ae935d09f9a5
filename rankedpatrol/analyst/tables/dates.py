"""Dates and round numbers as people write them."""

import datetime
import re

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.cells import Cell, stored

ORDERS = ("day-first", "month-first")
# How the months begin in English, French, Spanish, Portuguese and German.
_MONTHS = (
    "jan|ene", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai", "jun|juin", "jul|juil",
    "aug|aou|ago", "sep|set", "oct|okt|out", "nov", "dec|dez|dic",
)  # fmt: skip
_TIME = re.compile(
    r"[t ,]*(?<!\d)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)?"
    r" ?(z|[a-z]{3,4})? ?([+-]\d\d:?(\d\d)?)?"
)
_FILLER = re.compile(
    r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b|[年月日]"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

Moment = tuple[str, tuple[int, ...]]
"""What kind of thing a cell names, and a key that sorts things of that kind."""


def moment(cell: Cell, order: str, dated: bool) -> Moment | None:
    """The day, month or numbered round in a cell, or None. The time of day is ignored.

    In a `dated` column, five digits are a spreadsheet's day number.
    """
    if isinstance(cell, datetime.date):
        return _day(cell.year, cell.month, cell.day)
    text = _TIME.sub(" ", names.key(str(stored(cell)))).strip()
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
    return _date(re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", names.loose(text))), order)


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
