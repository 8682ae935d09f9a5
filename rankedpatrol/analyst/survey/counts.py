"""The animals in each row of a long table: the column is guessed, and checked against the rest."""

import re

import numpy as np

from rankedpatrol.analyst.survey.guesses import Used
from rankedpatrol.analyst.tables import names, numeric
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import NONE, Sheet
from rankedpatrol.analyst.wording import column_option
from rankedpatrol_env.arrays import Floats

OCCASION = re.compile(
    r"(r|o|v|n|count|occ|occasion|rep|replicate|visit|survey|session|day|night|week)\d+|"
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|e|y|ust|t?[eo]m?ber)?\d*"
)
MAY_COUNT = {"count", "individuals", "animals", "abundance", "size", "herd", "adult", "adults",
             "nb", "male", "males", "female", "females", "juveniles", "young", "seen",
             "many"}  # fmt: skip
PRESENCE = ("present", "presence", "detected", "observed", "seen", "occupied")
ABSENT = re.compile("absent|not (detected|seen|present|observed)")


def _how_to_name(example: str | None = None) -> str:
    named, none = column_option("count", example), column_option("count", NONE)
    return f"{named}, or say {none} if each row is one animal"


def of_rows(sheet: Sheet, used: Used) -> tuple[Floats, int | None]:
    """The animals in each row, NaN where that is blank; and their column, if it was guessed."""
    if (animals := named(sheet)) is not None:
        sheet.note(f"counts are from {sheet.chosen['count']!r}.")
        return animals, None
    animals, column = guessed(sheet, used)
    return _one_each(sheet, used) if animals is None else animals, column


def named(sheet: Sheet) -> Floats | None:
    """What the user named: one column, several joined by +, or none."""
    asked, lookup = sheet.chosen.get("count"), names.Lookup(sheet.header)
    if not asked:
        return None
    several = [lookup.find(part) for part in asked.split("+")]
    if lookup.find(asked) is None and None not in several:
        return _summed(sheet, [k for k in several if k is not None])
    column = sheet.find(names.COUNT)
    return np.ones(len(sheet.rows)) if column is None else numeric.amounts(sheet, column)


def _summed(sheet: Sheet, columns: list[int]) -> Floats:
    table = np.array([numeric.amounts(sheet, column) for column in columns])
    return np.where(np.isnan(table).all(axis=0), np.nan, np.nansum(table, axis=0))


def guessed(sheet: Sheet, used: Used) -> tuple[Floats | None, int | None]:
    """As `of_rows`, but None if no column counts them."""
    if sheet.column("e") is not None:  # Then N is a northing.
        used = (*used, sheet.column("n"))
    column = sheet.find(names.COUNT, used)
    others = {k: title for k, title in enumerate(sheet.header) if k not in (*used, column)}
    likely = [title for k, title in others.items() if _may_count(title) and _are_counts(sheet, k)]
    likely = list(dict.fromkeys(likely))
    if column is not None:
        return _checked(sheet, column, likely), column
    occasions = [k for k, title in others.items() if OCCASION.fullmatch(names.heading(title))]
    occasions = [k for k in occasions if _are_counts(sheet, k)]
    if len(occasions) > 1:
        titles = listing(sheet.header[k] for k in occasions)
        sheet.caution(
            f"{titles} are taken for occasions, and added up. If not, set {_how_to_name()}."
        )
        return _summed(sheet, occasions), None
    if likely:
        raise ValueError(
            f"{sheet.name} may hold its counts in {listing(likely)}. Name them, as in "
            f"{_how_to_name('+'.join(likely))}"
        )
    return None, None


def _may_count(title: str) -> bool:
    words = set(names.words(title))
    return bool(words & MAY_COUNT) and not words & {"id", "file", "sample"}


def _checked(sheet: Sheet, column: int, rivals: list[str]) -> Floats:
    found, title = numeric.amounts(sheet, column), sheet.header[column]
    steps = np.diff(found)
    if (len(steps) > 3 and (steps == 1).all()) or (rivals and len(steps) > 1 and (steps > 0).all()):
        raise ValueError(
            f"{sheet.name}: {title!r} looks like row numbers. Name the counts with {_how_to_name()}"
        )
    if np.isnan(found).all():
        raise ValueError(
            f"{sheet.name}: every count in {title!r} is blank. Name another with {_how_to_name()}"
        )
    if rivals and names.heading(title) in ("number", "n", "num", "nombre"):
        sheet.caution(
            f"counts are in {title!r}, and not {listing(rivals)}. If not, set {_how_to_name()}."
        )
    else:
        sheet.note(f"counts are in {title!r}.")
    return found


def _one_each(sheet: Sheet, used: Used) -> Floats:
    """With no counts, a row is one animal unless it says that there was none."""
    others = [k for k in range(len(sheet.header)) if k not in used]
    tell = sheet.caution if any(_are_counts(sheet, k) for k in others) else sheet.note
    tell(
        f"no count column, so each row is one animal; {column_option('count')} names one, or adds "
        "A+B."
    )
    animals = np.ones(len(sheet.rows))
    for k in others:
        absent = sheet.where(k, ABSENT.fullmatch)
        if names.heading(sheet.header[k]) in PRESENCE:
            absent |= sheet.where(k, ("0", "n", "no", "false").__contains__)
        elif not (absent | sheet.is_missing(k) | sheet.where(k, PRESENCE.__contains__)).all():
            continue
        sheet.caution(f"{sheet.header[k]!r} says that there was no animal in {{}}.", absent)
        animals[absent] = 0
    return animals


def _are_counts(sheet: Sheet, column: int) -> bool:
    """Whether at least half are. The rest may be such as `10+` or `?`."""
    whole = sheet.where(
        column, lambda text: re.fullmatch(r"[~<>]?\d+([.,]0|\+| ?- ?\d{1,3})?", text)
    )
    return bool(whole.any() and 2 * whole.sum() >= (~sheet.is_missing(column)).sum())
