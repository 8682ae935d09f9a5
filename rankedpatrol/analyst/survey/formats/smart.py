"""An observation query from SMART, exported as a table. Each park names its own attributes."""

import re

import numpy as np

from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import one_if_uncounted
from rankedpatrol.analyst.tables import matching, names, numeric, repeats
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools, Floats

_SPECIES = re.compile("species|spesies|espece|especie|jenis(satwa|hewan)")
_TWO_NAMES = re.compile(r"(.+?) (?:[-–] (.+)|\((.+)\))")  # As `Kancil - Tragulus kanchil`.
_BINOMIAL = re.compile(r"[A-Z][a-z]+ [a-z-]+\.?( [a-z]+)?")


def species_columns(sheet: Sheet, ranked: list[str]) -> list[int]:
    """The column that holds the ranked names, with the halves of `Local - Latin` as two more."""
    columns = (
        [sheet.require(names.SPECIES)] if sheet.chosen.get("species") else _guessed(sheet, ranked)
    )
    first, title = columns[0], sheet.header[columns[0]]
    sheet.chosen = {**sheet.chosen, "species": title}
    _warn_of_categories(sheet, np.any([_holding(sheet, k, ranked) for k in columns], axis=0))
    halves = _halves_of_all(sheet, first, ranked)
    if all(common == scientific for common, scientific in halves):
        return columns
    common, scientific = (
        sheet.add(f"{title}: {kind} name", texts, sheet.columns[first].codes)
        for kind, texts in zip(("common", "scientific"), zip(*halves, strict=True), strict=True)
    )
    return [scientific, *columns, common]


def _guessed(sheet: Sheet, ranked: list[str]) -> list[int]:
    usual = guesses.usual_columns(sheet, names.SPECIES)
    if any(_holding(sheet, k, ranked).any() for k in usual):
        return usual
    searched = matching.textual(sheet, matching.describing(sheet, range(len(sheet.header))))
    holding = [k for k in searched if _holding(sheet, k, ranked).any()]
    if len(holding) > 1:
        raise ValueError(
            f"{sheet.name}: the species could be in any of "
            f"{listing(sheet.header[k] for k in holding)}; choose with {names.SPECIES.option}"
        )
    likely = [k for k in searched if _SPECIES.search(names.heading(sheet.header[k]))]
    return holding or usual or likely or [sheet.require(names.SPECIES)]


def _holding(sheet: Sheet, column: int, ranked: list[str]) -> Bools:
    wanted = set(map(names.loose, ranked))
    fits = [
        bool(wanted.intersection(map(names.loose, (text, *_halves(text)))))
        for text in sheet.texts(column)
    ]
    return np.asarray(np.array(fits, np.bool_)[sheet.columns[column].codes])


def _halves_of_all(sheet: Sheet, column: int, ranked: list[str]) -> list[tuple[str, str]]:
    """A name is not split if a half stands alone too: `Elephant - Old dung` is no `Elephant`."""
    texts, wanted = sheet.texts(column), set(map(names.loose, ranked))
    alone, found = set(map(names.loose, texts)), []
    for text in texts:
        halves = _halves(text)
        taken = [half for half in halves if half != text and names.loose(half) in alone]
        if taken and names.loose(taken[0]) in wanted and names.loose(text) not in wanted:
            sheet.caution(f"{text!r} is not counted. If it is {taken[0]!r}, join the two with +.")
        found.append((text, text) if taken else halves)
    return found


def _halves(text: str) -> tuple[str, str]:
    """The common name and the scientific one. A single name stands for both."""
    if (match := _TWO_NAMES.fullmatch(text)) is None:
        return text, text
    first, second = match[1], match[2] or match[3]
    if _BINOMIAL.fullmatch(second):
        return first, second
    return (second, first) if _BINOMIAL.fullmatch(first) else (text, text)


def _warn_of_categories(sheet: Sheet, rows: Bools) -> None:
    """A carcass and a footprint name their species as a living animal does."""
    for k, title in enumerate(sheet.header):
        if names.heading(title).startswith("observationcategory"):
            kinds = [*filter(None, dict.fromkeys(sheet.row_texts(k)[rows].tolist()))]
            if len(kinds) > 1:
                example = option("where", f"{title}={kinds[0]}")
                sheet.caution(
                    f"ranked species are counted under {listing(kinds)} alike. To keep one, set "
                    f"{example}."
                )
                return


def jumlah_if_uncounted(sheet: Sheet, animals: Floats) -> Floats:
    """Many of SMART's parks count under `Jumlah`. Any other column of counts comes first."""
    column = sheet.column("jumlah", "jumlahindividu", "jumlahsatwa")
    if column is None or sheet.chosen.get("count") or not np.isnan(animals).any():
        return animals
    sheet.note(f"counts are in {sheet.header[column]!r}.")
    return np.where(np.isnan(animals), numeric.amounts(sheet, column), animals)


def members_once(sheet: Sheet, animals: Floats) -> Floats:
    if not (members := repeats.member_columns(sheet)):
        return animals
    keys = [column.codes for k, column in enumerate(sheet.columns) if k not in members]
    again = ~first_copies(keys, repeats.hashed(sheet, members)) & (animals > 0)
    sheet.caution("another member has the same records, which count once: {}.", again)
    return np.where(again, 0, animals)


FORMAT = Format(
    "a SMART export",
    marks=("waypointid waypointdate", "waypointid observationcategory0"),
    location="",
    species=species_columns,
    count="",
    rules=(jumlah_if_uncounted, one_if_uncounted, members_once),
    small_is_degrees=True,
)
