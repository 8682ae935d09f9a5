"""A survey in several files, such as an export for each year."""

import re

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.formats import known
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.stacking import stacked
from rankedpatrol_env.arrays import Ints

_SHARED = (names.LOCATION, names.SPECIES, names.COUNT, names.X, names.Y)
_WHEN = re.compile("date|time|fecha|datum|tanggal")


def as_one(sheets: list[Sheet], species: list[str]) -> Sheet:
    """Their rows together. Where the files overlap, a record counts once."""
    if not sheets:
        raise ValueError("give one file or more")
    first, *others = sheets = [sheet for sheet in sheets if len(sheet.rows)] or sheets[:1]
    if not others:
        return first
    for sheet in others:
        _make_alike(sheet, first, species)
    whole = stacked(sheets, f"{first.name} and {len(others)} more")
    file = np.repeat(np.arange(len(sheets)), [len(sheet.rows) for sheet in sheets])
    everywhere = set.intersection(*({*map(names.loose, sheet.header)} for sheet in sheets))
    shared = [
        k for k, title in enumerate(whole.header) if title and names.loose(title) in everywhere
    ]
    keys = [_by_text(whole, k) for k in {*shared, *_of_species(whole, species)}]
    again = ~first_copies(keys, file)
    is_dated = any(_WHEN.search(names.heading(whole.header[k])) for k in shared)
    if not (is_dated or known.recognised(whole)):
        # `A, lion, 1` may well stand in two years' files. Only a whole file's copy is left out.
        copies = [
            k for k in range(len(sheets)) if any(_is_copy(keys, file, k, j) for j in range(k))
        ]
        again = np.isin(file, copies)
    whole.caution("an earlier file has the same records, which count once: {}.", again)
    whole.keep(~again)
    return whole


def _make_alike(sheet: Sheet, first: Sheet, species: list[str]) -> None:
    """Give it the first file's headings, or refuse it if it lacks a column that the other has."""
    forms = [known.recognised(one) for one in (first, sheet)]
    wide = [guesses.is_wide(one, species) for one in (first, sheet)]
    if forms[0] is not forms[1] or (forms[0] is None and wide[0] != wide[1]):
        raise ValueError(
            f"{first.name} and {sheet.name} are different kinds of table. Import one, or copy "
            "their rows into one table"
        )
    for role in () if forms[0] and forms[0].location else _SHARED:
        has = [
            one.find(role) is not None
            if one.chosen.get(role.name)
            else bool(guesses.usual_columns(one, role))
            for one in (first, sheet)
        ]
        if has[0] != has[1] and forms[0] is None:
            having, lacking = (first, sheet) if has[0] else (sheet, first)
            raise ValueError(
                f"{having.name} has a {role.name} column, and {lacking.name} has none that is "
                "known. Give the two files the same headings"
            )
        if all(has) and not sheet.chosen.get(role.name):
            own, theirs = (guesses.usual_columns(one, role)[0] for one in (sheet, first))
            if sheet.called(first.header[theirs]) is None:
                sheet.header[own] = first.header[theirs]


def _of_species(sheet: Sheet, species: list[str]) -> list[int]:
    return [k for name in species for k in names.Lookup(sheet.header).find_all(name)]


def _by_text(sheet: Sheet, column: int) -> np.ndarray:
    """A number for each row's cell, the same whether a file holds 7 as a number or as text."""
    return np.asarray(
        pd.factorize(np.array(sheet.texts(column), object))[0][sheet.columns[column].codes]
    )


def _is_copy(keys: list[np.ndarray], file: Ints, one: int, other: int) -> bool:
    return all(np.array_equal(key[file == one], key[file == other]) for key in keys)
