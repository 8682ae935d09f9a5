"""A survey in several files, such as an export for each year."""

import dataclasses

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import coordinate_columns
from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.formats import known
from rankedpatrol.analyst.tables import dates, names, numerals, repeats, times
from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.stacking import stacked
from rankedpatrol_env.arrays import Ints

_SHARED = (names.LOCATION, names.SPECIES, names.COUNT)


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
    counted = [k for name in species for k in names.Lookup(whole.header).find_all(name)]
    keys = [_by_meaning(whole, k) for k in {*shared, *counted}]
    again = ~first_copies(keys, file)
    if not _tells_records_apart(whole, shared):
        # `A, lion, 1` may well stand in two years' files. Only a whole file's copy is left out.
        copies = [
            k for k in range(len(sheets)) if any(_is_copy(keys, file, k, j) for j in range(k))
        ]
        alike, again = again & ~np.isin(file, copies), np.isin(file, copies)
        whole.caution(
            "an earlier file has the same cells as {}. With no date or id to go by, both are "
            "counted; if the files overlap, delete one.",
            alike,
        )
    whole.caution("an earlier file has the same records, which count once: {}.", again)
    whole.keep(~again)
    return whole


def _tells_records_apart(sheet: Sheet, columns: list[int]) -> bool:
    dated = (
        dates.any_date_in(sheet.columns[k].values) for k in columns if not sheet.holds_numbers(k)
    )
    has_ids = {*columns}.intersection(repeats.id_columns(sheet))
    return bool(known.recognised(sheet) or has_ids or any(dated))


def _make_alike(sheet: Sheet, first: Sheet, species: list[str]) -> None:
    """Give it the first file's headings, or refuse it if it is not of that kind."""
    if _kind(sheet, species) != _kind(first, species):
        raise ValueError(
            f"{first.name} and {sheet.name} are different kinds of table, or versions of one. "
            "Import one, or copy their rows into one table"
        )
    form = known.recognised(first)
    if form is not None and form.location:
        return
    own, theirs = _columns(sheet), _columns(first)
    for role in sorted(own.keys() ^ theirs.keys()):
        if form is None or role in ("x", "y"):
            having, lacking = (sheet, first) if role in own else (first, sheet)
            raise ValueError(
                f"{having.name} has a column for {role}, and {lacking.name} has none that is "
                "known. Give the two files the same headings"
            )
    if "x" in own and (own["x"] == own["y"]) != (theirs["x"] == theirs["y"]):
        raise ValueError(
            f"of {first.name} and {sheet.name}, one has a column of POINT (x y), and the other "
            "has two columns. Give the two files the same headings"
        )
    for role in own.keys() & theirs.keys():
        if sheet.called(title := first.header[theirs[role]]) is None:
            sheet.header[own[role]] = title


def _kind(sheet: Sheet, species: list[str]) -> tuple[object, ...]:
    if (form := known.recognised(sheet)) is None:
        return None, guesses.is_wide(sheet, species)
    return form.name, bool(form.newer) and sheet.column(form.newer) is not None


def _columns(sheet: Sheet) -> dict[str, int]:
    """By role, those that it has."""
    found = {}
    for role in _SHARED:
        if (title := sheet.chosen.get(role.name)) is not None:
            column = sheet.called(title)
        else:
            column = next(iter(guesses.usual_columns(sheet, role)), None)
        if column is not None:
            found[role.name] = column
    quiet = dataclasses.replace(sheet, findings=Findings())
    if points := coordinate_columns.find(quiet, tuple(found.values()), needed=False):
        found |= points._asdict()
    return found


def _by_meaning(sheet: Sheet, column: int) -> np.ndarray:
    """A number for each row's cell, however a spreadsheet has spelt its dates and numbers."""

    def meaning(cell: Cell) -> str:
        if number := numerals.readings(cell):
            return repr(next(iter(number.values())))
        stamp = times.split(cell)
        day = next(
            filter(None, (dates.moment(stamp.day, each, True) for each in dates.ORDERS)), None
        )
        is_a_moment = (day and day[0] == "date") or (not stamp.day and stamp.second >= 0)
        return f"{day} {np.nan_to_num(stamp.second):.0f}" if is_a_moment else names.key(str(cell))

    cells, codes = sheet.columns[column]
    return np.asarray(pd.factorize(np.array(list(map(meaning, cells)), object))[0][codes])


def _is_copy(keys: list[np.ndarray], file: Ints, one: int, other: int) -> bool:
    return all(np.array_equal(key[file == one], key[file == other]) for key in keys)
