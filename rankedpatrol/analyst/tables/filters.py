"""The rows of a table that meet the user's conditions, each written as `COLUMN=VALUE`."""

from collections.abc import Iterable, Mapping

import numpy as np

from rankedpatrol.analyst.tables import names, numerals, people
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools
from rankedpatrol_env.support import checks

Where = str | Iterable[str] | Mapping[str, object] | None


def conditions(where: Where, argument: str = "where") -> dict[str, list[str]]:
    """The values that are allowed in each column. A row must pass in every column."""
    if isinstance(where, Mapping):
        lists = {k: v if isinstance(v, list | tuple | set) else [v] for k, v in where.items()}
        return {column: list(map(str, values)) for column, values in lists.items()}
    found: dict[str, list[str]] = {}
    for text in [where] if isinstance(where, str) else where or ():
        column, equals, value = (part.strip() for part in text.partition("="))
        if not (equals and column):
            raise ValueError(
                f"{option(argument)} must be COLUMN=VALUE, as in {option(argument, 'year=2025')}, "
                f"not {text!r}"
            )
        spelt = next(
            (known for known in found if names.loose(known) == names.loose(column)), column
        )
        found.setdefault(spelt, []).append(value)
    return found


def holding(sheet: Sheet, column: int, value: str) -> Bools:
    """The rows with this text, or this number."""
    text, number = names.key(value), numerals.readings(value).get(".")
    return sheet.where(
        sheet.check_saved(column),
        lambda cell: (
            cell == text or (number is not None and number in numerals.readings(cell).values())
        ),
    )


def no_such_value(
    sheet_name: str, title: str, value: str, held: Iterable[str], argument: str = "where"
) -> ValueError:
    # In a boundary, a column such as NAME holds parks. Elsewhere it may hold people.
    held = [] if argument == "where" and people.may_name_people(title) else sorted(held)
    hint = checks.suggestion(value, held) or (f" It holds {listing(held, 20)}." if held else "")
    return ValueError(
        f"{option(argument)}: no row of {sheet_name} has {value!r} in {title!r}.{hint}"
    )


def apply(sheet: Sheet, where: Where, argument: str = "where") -> None:
    """`argument` is the one that gave the conditions."""
    passing, wanted = np.ones(len(sheet.rows), np.bool_), conditions(where, argument)
    for title, values in wanted.items():
        column = sheet.called(title)
        if column is None:
            raise ValueError(
                f"{option(argument)}: {sheet.name} has no column {title!r}."
                f"{checks.suggestion(title, sheet.header)} It has {listing(sheet.header, 20)}"
            )
        matches = [holding(sheet, column, value) for value in values]
        for value, rows in zip(values, matches, strict=True):
            if not rows.any():
                raise no_such_value(
                    sheet.name, sheet.header[column], value, sheet.texts(column), argument
                )
        passing &= np.any(matches, axis=0)
    if wanted and not passing.any():
        raise ValueError(f"no row of {sheet.name} meets every condition of {option(argument)}")
    if wanted:
        sheet.note(f"{option(argument)} keeps {passing.sum():,} of {len(passing):,} rows.")
        sheet.keep(passing)
