"""Rows that sum up other rows, and would count their animals twice."""

import dataclasses
import operator
import re

import numpy as np

from rankedpatrol.analyst.tables import names, numerals
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools

_WORD = (
    r"(grand |sub-? ?|sous-|overall )?(totals?|sum|totaux|totale?s?|totaal|summe|gesamt|suma|soma|"
    r"somme|jumla|σ|итого|всего|合计|合計|总计)"
)
TOTAL = re.compile(rf"{_WORD}( general| geral| result)?( ?\(.*\))? ?[:=]?")
# A place could be called any of these, so the numbers must bear it out.
SUBTOTAL = re.compile(rf"{_WORD}:? .+|.+ {_WORD}|all( \w+)?|overall")
MEAN = re.compile("mean|average|avg|moyenne|promedio")
MAX_CHECKED = 10_000


def drop(sheet: Sheet, expected: set[str]) -> None:
    """Skip rows that say "total", unless that is a name that we expect."""
    totals, subtotals, means = (
        _saying(sheet, label, expected) for label in (TOTAL, SUBTOTAL, MEAN)
    )
    if 0 < (doubtful := (subtotals | means) & ~totals).sum() <= MAX_CHECKED:
        totals |= _sums_up(sheet, doubtful, totals, means)
    sheet.caution("read as data, though labelled like a total: {}.", doubtful & ~totals)
    sheet.skip(totals, "it is a totals row")
    sheet.keep(~totals)


def drop_undated(sheet: Sheet, date: int) -> None:
    """Among dated records, a row that says "total" is one only if it has no date."""
    values, codes = sheet.columns[date]
    no_date = [isinstance(cell, str) and not any(map(str.isdecimal, cell)) for cell in values]
    totals = np.array(no_date, np.bool_)[codes]
    if totals.any():
        undated = dataclasses.replace(sheet, columns=list(sheet.columns))
        undated.keep(totals)
        totals[totals] = _saying(undated, TOTAL, set())
        sheet.skip(totals, "it is a totals row")
        sheet.keep(~totals)


def _saying(sheet: Sheet, label: re.Pattern[str], expected: set[str]) -> Bools:
    """The rows with such a label in the location's column, or as their first text."""

    def fits(cell: object) -> bool:
        if not isinstance(cell, str) or len(cell) > 60 or not any(map(str.isalpha, cell)):
            return False
        if label is TOTAL and cell[0] in "0123456789":  # Such as millions of time stamps.
            return False
        return bool(label.fullmatch(names.loose(cell))) and names.key(cell) not in expected

    places = names.LOCATION.headings | {names.heading(sheet.chosen.get("location") or "location")}
    rows = np.zeros(len(sheet.rows), np.bool_)
    for k, (values, codes) in enumerate(sheet.columns):
        is_place = names.heading(sheet.header[k]) in places
        if label is not TOTAL and k and not is_place:
            continue
        saying = np.array(list(map(fits, values)), np.bool_)[codes]
        if saying.any() and not is_place:
            # A column with no name holds row numbers, as R and pandas write them.
            for earlier in (c for c in range(k) if sheet.header[c]):
                is_place = names.heading(sheet.header[earlier]) in places
                saying &= sheet.where(earlier, operator.not_ if is_place else numerals.readings)
        rows |= saying
    return rows


def _sums_up(sheet: Sheet, doubtful: Bools, totals: Bools, means: Bools) -> Bools:
    """Those whose every number is the sum or the mean of its section, or of all the rows above."""
    rows, is_data = np.flatnonzero(doubtful), ~(doubtful | totals)
    ends = np.flatnonzero(~is_data)
    starts = np.append(0, ends)[np.searchsorted(ends, rows)]
    counted = np.append(0, is_data.cumsum())
    sizes = np.maximum([counted[rows], counted[rows] - counted[starts]], 1) ** means[rows]
    agrees, has_number = np.ones((2, len(rows)), np.bool_), np.zeros(len(rows), np.bool_)
    for values, codes in sheet.columns:
        numbers = np.array([next(iter(numerals.readings(v).values()), np.nan) for v in values])
        own, sums = numbers[codes[rows]], np.append(0, np.nancumsum(numbers[codes] * is_data))
        worked_out = [sums[rows], sums[rows] - sums[starts]] / sizes
        agrees &= (abs(own - worked_out) <= 0.5 * means[rows] + 1e-6) | np.isnan(own)
        has_number |= own > 0
    found = np.zeros_like(doubtful)
    found[rows] = agrees.any(axis=0) & has_number
    return found
