"""A column as numbers, with NaN where one is missing. Each kind of number has its function."""

import numpy as np

from rankedpatrol.analyst.tables import numerals
from rankedpatrol.analyst.tables.cells import Cell, Echo
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats, Ints


def amounts(sheet: Sheet, column: int) -> Floats:
    """Counts and the like. None may be negative, and one merged over several rows counts once."""
    return _not_negative(sheet, column, _parsed(sheet, column, _counted_once(sheet, column)))


def efforts(sheet: Sheet, column: int) -> Floats:
    """Amounts, of which a duration such as `2:30` is in hours."""
    cells = [
        cell if (hours := numerals.hours(cell)) is None else hours
        for cell in _counted_once(sheet, column)
    ]
    return _not_negative(sheet, column, _parsed(sheet, column, cells))


def chances(sheet: Sheet, column: int) -> Floats:
    """As `0.25` or `25%`."""
    cells, divisors = _without_percent_signs(sheet, column)
    return _not_negative(sheet, column, _parsed(sheet, column, cells, small=True) / divisors)


def measurements(sheet: Sheet, column: int) -> Floats:
    """Such as an elevation or a percentage of cover. They may be negative."""
    cells, divisors = _without_percent_signs(sheet, column)
    return _parsed(sheet, column, cells) / divisors


def positions(sheet: Sheet, column: int) -> Floats:
    """One coordinate, in degrees or metres."""
    cells, codes = sheet.columns[sheet.check_saved(column)]
    if sheet.decimal != "," and (plain := numerals.plain(cells)) is not None:
        return np.asarray(plain[codes])
    return _parsed(sheet, column, cells, small=True)


def _counted_once(sheet: Sheet, column: int) -> list[Cell]:
    return [0 if isinstance(cell, Echo) else cell for cell in sheet.columns[column].values]


def _without_percent_signs(sheet: Sheet, column: int) -> tuple[list[Cell], Ints]:
    """The distinct cells, and what each row's number must be divided by: 100 or 1."""
    cells, codes = sheet.columns[column]
    signed = [isinstance(cell, str) and cell.strip().endswith("%") for cell in cells]
    bare = [str(c).strip()[:-1] if sign else c for c, sign in zip(cells, signed, strict=True)]
    return bare, np.where(signed, 100, 1)[codes]


def _not_negative(sheet: Sheet, column: int, numbers: Floats) -> Floats:
    if (numbers < 0).any():
        raise sheet.error(numbers < 0, column, "{} is negative")
    return numbers


def _parsed(sheet: Sheet, column: int, cells: list[Cell], small: bool = False) -> Floats:
    """Each row's number, from the column's distinct `cells`.

    Coordinates and chances are `small`: for them `1,500` is likelier 1.5 than 1500.
    """
    codes = sheet.columns[sheet.check_saved(column)].codes
    readings = list(map(numerals.readings, cells))
    sure = {next(iter(found)) for found in readings if len(found) == 1}
    values = np.empty(len(cells))
    for k, found in enumerate(readings):
        if not found:
            unread = np.array([not other for other in readings])[codes]
            raise sheet.error(unread, column, "{} is not a number")
        if sheet.decimal and sheet.decimal not in found:
            problem = f"{{}} is not a number with the decimal mark {sheet.decimal!r}"
            raise sheet.error(codes == k, column, problem)
        values[k] = next(iter(found.values()))
        if len(found) == 2 and abs(found["."] - found[","]) > 0:
            mark = sheet.decimal or _likely_mark(sheet, sure, found, small)
            if mark is None:
                raise sheet.error(
                    codes == k,
                    column,
                    f"{{}} could be {min(found.values()):g} or {max(found.values()):g}; "
                    f"settle it with {option('decimal', 'point')} or {option('decimal', 'comma')}",
                )
            values[k] = found[mark]
    return values[codes]


def _likely_mark(sheet: Sheet, sure: set[str], found: dict[str, float], small: bool) -> str | None:
    """The decimal mark of a cell such as `1,500`, from the cells that leave no doubt."""
    marks = sure or sheet.decimal_marks
    if marks:
        return next(iter(marks)) if len(marks) == 1 else None
    fraction = min(found, key=lambda mark: abs(found[mark]))
    if (small and abs(found[fraction]) <= 180) or (sheet.comma_separated and fraction == "."):
        return fraction
    return None
