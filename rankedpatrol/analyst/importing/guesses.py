"""Columns that the user did not name: guessed by heading, and then checked against the values."""

import re

import numpy as np

from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.sheet import NONE, Sheet
from rankedpatrol_env.arrays import Floats

Used = tuple[int | None, ...]
# A web address, a photo's file, or a Kobo point with its altitude and accuracy.
NO_PLACE = re.compile(
    r"\w+://.*|.*\.(jpe?g|png|tiff?|mp4|avi|mov|wav)|(-?\d+(\.\d+)? ){3}\d+(\.\d+)?"
)
OCCASION = re.compile(r"(r|o|v|occ|occasion|rep|replicate|visit|survey|session|day|night|week)\d+")
MAY_COUNT = {"count", "individuals", "animals", "abundance", "size", "herd", "adult", "adults",
             "male", "males", "female", "females", "juveniles", "young", "seen", "nb"}  # fmt: skip
PLACEHOLDERS = (999, 9999, 99999)


def usual_columns(sheet: Sheet, role: names.Role) -> list[int]:
    headings = list(map(names.heading, sheet.header))
    return [k for tier in role.tiers for k, heading in enumerate(headings) if heading in tier]


def location(sheet: Sheet, used: Used) -> int | None:
    while (column := sheet.find(names.LOCATION, used)) is not None:
        if sheet.chosen.get("location"):
            break
        filled = ~sheet.where(column, lambda text: not text)
        if 2 * sheet.where(column, NO_PLACE.fullmatch).sum() <= filled.sum():
            break
        sheet.caution(
            f"{sheet.header[column]!r} holds files, links or GPS readings, not locations."
        )
        used = (*used, column)
    return column


def shared_key(sheet: Sheet, title: str | None, known: list[str]) -> int:
    """In a second table, the column that holds the most of the `known` locations."""
    wanted = set(map(names.loose, known))
    named = names.Lookup(sheet.header).find(title or "\0")
    likely = [*([] if named is None else [named]), *usual_columns(sheet, names.LOCATION)]

    def held(column: int) -> int:
        return len(wanted.intersection(map(names.loose, sheet.texts(column))))

    best = max(likely or [0], key=held)
    return sheet.check_saved(
        best if held(best) else max([best, *range(len(sheet.header))], key=held)
    )


def named_count(sheet: Sheet) -> Floats | None:
    """What `--count-column` names: one column, several joined by +, or none."""
    asked, lookup = sheet.chosen.get("count"), names.Lookup(sheet.header)
    if not asked:
        return None
    several = [lookup.find(part) for part in asked.split("+")]
    if lookup.find(asked) is None and None not in several:
        return _summed(sheet, [k for k in several if k is not None])
    column = sheet.find(names.COUNT)
    return np.ones(len(sheet.rows)) if column is None else sheet.numbers(column)


def _summed(sheet: Sheet, columns: list[int]) -> Floats:
    table = np.array([sheet.numbers(column) for column in columns])
    return np.where(np.isnan(table).all(axis=0), np.nan, np.nansum(table, axis=0))


def counts(sheet: Sheet, used: Used) -> Floats:
    """The animals in each row of a long table, or NaN."""
    if (named := named_count(sheet)) is not None:
        sheet.note(f"counts are from {sheet.chosen['count']!r}.")
        return named
    settle = f"--count-column, or say --count-column {NONE} if each row is one animal"
    if (column := sheet.find(names.COUNT, used)) is not None:
        found, title = sheet.numbers(column), sheet.header[column]
        if len(found) > 4 and (np.diff(found) == 1).all():
            raise ValueError(
                f"{sheet.name}: {title!r} looks like row numbers. Name the counts with {settle}"
            )
        if np.isnan(found).all():
            raise ValueError(
                f"{sheet.name}: every count in {title!r} is blank. Name another with {settle}"
            )
        sheet.note(f"counts are in {title!r}.")
        return found
    numeric = [k for k in range(len(sheet.header)) if k not in used and _are_counts(sheet, k)]
    occasions = [k for k in numeric if OCCASION.fullmatch(names.heading(sheet.header[k]))]
    if len(occasions) > 1:
        titles = listing(sheet.header[k] for k in occasions)
        sheet.caution(f"{titles} are taken for occasions, and added up. If not, set {settle}.")
        return _summed(sheet, occasions)
    words = {sheet.header[k]: set(names.words(sheet.header[k])) for k in numeric}
    if likely := [
        title for title, own in words.items() if own & MAY_COUNT and not own & {"id", "file"}
    ]:
        raise ValueError(
            f"{sheet.name} may hold its counts in {listing(likely)}. Name them, as in "
            f'--count-column "{"+".join(likely)}", or say --count-column {NONE} if each row is '
            "one animal"
        )
    tell = sheet.caution if numeric else sheet.note
    tell("no count column, so each row is one animal; --count-column names one, or adds A+B.")
    return np.ones(len(sheet.rows))


def _are_counts(sheet: Sheet, column: int) -> bool:
    whole = sheet.where(column, lambda text: re.fullmatch(r"\d+([.,]0)?", text))
    return bool(whole.any() and (whole | sheet.is_missing(column)).all())


def check_placeholders(sheet: Sheet, amounts: Floats, what: str) -> None:
    """A lone 9999 among small numbers nearly always stands for "unknown"."""
    odd = np.isin(amounts, PLACEHOLDERS)
    rest = amounts[~odd & ~np.isnan(amounts)]
    if odd.any() and len(rest) and amounts[odd].min() > 10 * rest.max():
        sheet.caution(
            f"the {what} {amounts[odd].min():g} looks like a placeholder, and is left out: {{}}.",
            odd,
        )
        amounts[odd] = np.nan
