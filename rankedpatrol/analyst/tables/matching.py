"""The rows of a table that record a find, known by words such as `Snare`."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from rankedpatrol.analyst.tables import names, numerals, people
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools

# Columns about the patrol itself. A team or a mission may be named after snares.
ABOUT_THE_PATROL = re.compile(
    r"patrol|patrou|patrull|station|objective|mandate|transport|team|leader|member|"
    r"^(nom|nombre)?(de)?l?equip[eo]s?$|^observ(er|ateur|ador)e?s?(name)?$"
)
REMARKS = re.compile(r"comment|note|remar|descri|^desc$|^cmt$")
NOT_BEFORE = re.compile(
    r"(\b(no|not|without|nil|sans|sin|sem|pas de|aucun|keine?|ningun|nenhum|tidak ada|tanpa|hakuna)"
    r"( \w+)? |\b(non|anti) |(ไม่พบ|ไม่มี|គ្មាន|没有|未发现) ?)$"
)
NOT_AFTER = re.compile(
    r" (none|no|nil|0|absent|free|not (found|seen|present))$|"
    r"( removal| removing)? (team|unit|squad|crew|brigade|busters?)\b"  # The name of a team.
)
AFFIRMATION = re.compile(r"y|yes|true|oui|si|sim|ja|ya|ada|ndiyo|x|present|found")
DENIAL = re.compile(r"(n|no|non|nao|nein|not|none|nil|false|absent|aucun|tidak|hapana)( .*)?")
A_KIND = re.compile(r"typ|tipo|kind|jenis|materi|status|state")  # As in `Snare type`.


def describing(sheet: Sheet, columns: Iterable[int]) -> list[int]:
    """Those of the columns that may hold a category or an attribute of what was seen."""
    headings = {k: names.heading(sheet.header[k]) for k in columns}
    return [k for k, h in headings.items() if not (ABOUT_THE_PATROL.search(h) or REMARKS.search(h))]


def textual(sheet: Sheet, columns: Iterable[int]) -> list[int]:
    """Those of the columns whose texts are searched: they hold words, but not people's names."""
    return [
        k
        for k in columns
        if not (
            people.names_who_patrolled(sheet.header[k])
            or all(map(_is_numeral, sheet.columns[k].values))
        )
    ]


def remarks(sheet: Sheet, columns: Iterable[int]) -> list[int]:
    return [k for k in columns if REMARKS.search(names.heading(sheet.header[k]))]


def mentions(words: Sequence[str]) -> Callable[[str], bool]:
    """Whether a text has one of the words, whole or in the plural, and not as in "no snares"."""
    wanted = [" ".join(names.words(word)) for word in words]
    if not all(wanted):
        raise ValueError(f"{option('find')} needs a word, as in {option('find', 'Snare')}")
    # A handset numbers its waypoints, as in SNARE2.
    ends = ("(?![0-9])" if word[-1].isdecimal() else "(e?s)?" for word in wanted)
    either = "|".join(re.escape(word) + end for word, end in zip(wanted, ends, strict=True))
    pattern = re.compile(f"(?<![a-z])({either})(?![a-z])")

    def test(text: str) -> bool:
        plain = " ".join(names.words(text))
        return any(
            not (NOT_BEFORE.search(plain[: m.start()]) or NOT_AFTER.match(plain, m.end()))
            for m in pattern.finditer(plain)
        )

    return test


def rows_with(sheet: Sheet, columns: Sequence[int], words: Sequence[str]) -> Bools:
    """A word counts in a cell; or in a heading, for the rows with a yes, a kind or a count.

    Free remarks count only in a table that has nothing else.
    """
    test, rows = mentions(words), np.zeros(len(sheet.rows), np.bool_)
    described = describing(sheet, columns)
    for k in textual(sheet, described) or remarks(sheet, columns):
        rows |= sheet.where(k, test)
    for k in described:
        if test(sheet.header[k]):
            is_kind = A_KIND.search(names.heading(sheet.header[k]))
            rows |= sheet.where(k, _names_a_kind if is_kind else _is_positive)
    return rows


def _names_a_kind(text: str) -> bool:
    is_word = text not in numerals.MISSING and not numerals.readings(text)
    return not DENIAL.fullmatch(names.loose(text)) if is_word else _is_positive(text)


def _is_numeral(cell: object) -> bool:
    return not isinstance(cell, str) or (cell[:1] in "-.0123456789" and cell[-1:] in "0123456789")


def _is_positive(text: str) -> bool:
    return bool(AFFIRMATION.fullmatch(names.loose(text))) or any(
        value > 0 for value in numerals.readings(text).values()
    )
