"""`--find WORD`: the rows of a table that record a find."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from rankedpatrol.analyst.sheets import names, numerals
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env.arrays import Bools

# Columns about the patrol itself. A team or a mission may be named after snares.
ABOUT_THE_PATROL = re.compile(r"patrol|patrou|patrull|station|objective|mandate|transport")
REMARKS = re.compile(r"comment|note|remar|descri|^desc$|^cmt$")
NEGATION = re.compile(r"\b(no|not|without|nil|sans|sin|sem|pas de|aucun|keine?)( \w+)? $")
AFFIRMATION = re.compile(r"y|yes|true|oui|si|sim|ja|x")


def describing(sheet: Sheet, columns: Iterable[int]) -> list[int]:
    """Those of the columns that may hold a category or an attribute of what was seen."""
    ruled_out = (names.PERSONAL, ABOUT_THE_PATROL, REMARKS)
    headings = {k: names.heading(sheet.header[k]) for k in columns}
    return [k for k, heading in headings.items() if not any(no.search(heading) for no in ruled_out)]


def remarks(sheet: Sheet, columns: Iterable[int]) -> list[int]:
    return [k for k in columns if REMARKS.search(names.heading(sheet.header[k]))]


def mentions(words: Sequence[str]) -> Callable[[str], bool]:
    """Whether a text has one of the words, whole or in the plural, and not as in "no snares"."""
    wanted = [" ".join(names.words(word)) for word in words]
    if not all(wanted):
        raise ValueError("--find needs a word, as in --find Snare")
    pattern = re.compile(
        "|".join(rf"(?<![a-z0-9]){re.escape(w)}(e?s)?(?![a-z0-9])" for w in wanted)
    )

    def test(text: str) -> bool:
        plain = " ".join(names.words(text))
        return any(not NEGATION.search(plain[: m.start()]) for m in pattern.finditer(plain))

    return test


def rows_with(sheet: Sheet, columns: Sequence[int], words: Sequence[str]) -> Bools:
    """A word counts in a cell; or in a heading, for the rows with a yes or a number above 0.

    Free remarks count only in a table that has nothing else.
    """
    test, rows = mentions(words), np.zeros(len(sheet.rows), np.bool_)
    textual = [
        k for k in describing(sheet, columns) if not all(map(_is_numeral, sheet.columns[k].values))
    ]
    for k in textual or remarks(sheet, columns):
        rows |= sheet.where(k, test)
    for k in describing(sheet, columns):
        if test(sheet.header[k]):
            rows |= sheet.where(k, _is_positive)
    return rows


def _is_numeral(cell: object) -> bool:
    return not isinstance(cell, str) or (cell[:1] in "-.0123456789" and cell[-1:] in "0123456789")


def _is_positive(text: str) -> bool:
    return bool(AFFIRMATION.fullmatch(names.loose(text))) or any(
        value > 0 for value in numerals.readings(text).values()
    )
