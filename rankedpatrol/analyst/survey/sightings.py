"""The animals in a survey table, wide (a column a species) or long (a row a sighting)."""

import csv
import difflib
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.survey import counts as counting
from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.exports import Export
from rankedpatrol.analyst.tables import names, numeric, placeholders
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import column_option, option
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.support import checks

COMMON = re.compile("common|vernacular")


class Sightings(NamedTuple):
    """`animals[k]` animals of `group[k]` were seen in row `row[k]` of the sheet."""

    groups: list[str]
    row: Ints
    group: Ints
    animals: Floats
    columns: tuple[int | None, ...]  # Those that were used.
    wide: bool


def ranked_groups(rank: str | Sequence[str]) -> list[str]:
    """`"A,B+C"` as `["A", "B+C"]`. A name that holds a comma goes in double quotes."""
    if isinstance(rank, str):
        rank = next(csv.reader([rank.replace("\n", " ")], skipinitialspace=True))
    groups = [names.clean(str(group)) for group in rank]
    if not groups or not all(groups):
        raise ValueError(
            f"{option('rank')} needs names, most vulnerable first, as in "
            f"{option('rank', 'elephant,lion')}"
        )
    return groups


def species_in(groups: list[str]) -> list[str]:
    """Every name that a table may have for them: `A+B` may be one name, or two."""
    return [name for group in groups for name in (group, *group.split("+"))]


def read_sightings(export: Export, groups: list[str]) -> Sightings:
    sheet, species = export.sheet, list(export.species)
    if not species and sheet.chosen.get("species"):
        species = [sheet.require(names.SPECIES)]
    elif not species and not guesses.is_wide(sheet, species_in(groups)):
        species = guesses.usual_columns(sheet, names.SPECIES)
    return _long(sheet, groups, species, export.animals) if species else _wide(sheet, groups)


def _members(groups: list[str], known: list[str], where: str) -> tuple[list[str], list[list[int]]]:
    """Each group's name as the table spells it, and its species' places among the `known`."""
    lookup = names.Lookup(known)
    members: list[list[int]] = []
    for group in groups:
        found = []
        for name in [group] if lookup.find(group) is not None else group.split("+"):
            if (place := lookup.find(name)) is None:
                alike = [other for other in known if names.loose(other) == names.loose(name)]
                if alike:
                    raise ValueError(
                        f"{name!r} fits more than one {where}: {listing(alike)}. Rename one of them"
                    )
                near = checks.suggestion(name.strip(), known) or f" It has {listing(known, 40)}."
                raise ValueError(
                    f"{option('rank')} names {name.strip()!r}, which is no {where}.{near}"
                )
            if place in found or any(place in earlier for earlier in members):
                raise ValueError(
                    f"{option('rank')} names {known[place]!r} twice; a species is in one group"
                )
            found.append(place)
        members.append(found)
    return ["+".join(known[place] for place in places) for places in members], members


def _wide(sheet: Sheet, groups: list[str]) -> Sightings:
    where = f"column of {sheet.name} (for a row a sighting, set {column_option('species')})"
    spelt, members = _members(groups, sheet.header, where)
    columns = [column for places in members for column in places]
    counts = np.array([numeric.amounts(sheet, column) for column in columns])
    for row in counts:
        placeholders.blank_counts(sheet, row, "count")
    if missing := int(np.isnan(counts).sum()):
        sheet.note(f"{missing:,} empty or NA counts are taken as 0.")
    counts = np.nan_to_num(counts)
    above = counts[:, :-1]
    if above.any(axis=0).sum() > 1 and np.allclose(above.sum(axis=1), counts[:, -1], rtol=1e-6):
        doubt = (
            f"the counts in row {sheet.rows[-1]} are the sums of the rows above. If it is a totals "
            "row, call it Total"
        )
        if (np.count_nonzero(above, axis=1) > 2).sum() > 1:  # Too much to be chance.
            raise ValueError(f"{sheet.name}: {doubt}; if it is a location, move it up")
        sheet.caution(f"{doubt}.")
    which, row = np.nonzero(counts)
    group = np.repeat(np.arange(len(members)), [len(places) for places in members])[which]
    return Sightings(spelt, row, group, counts[which, row], tuple(columns), wide=True)


class _Naming(NamedTuple):
    """One way in which a table names its species."""

    column: int
    species: list[str]
    codes: Ints

    def rows_of(self, name: str) -> Bools:
        keys = list(map(names.key, self.species))
        return np.isin(self.codes, [k for k, key in enumerate(keys) if key == names.key(name)])


def _long(sheet: Sheet, groups: list[str], columns: list[int], animals: Floats | None) -> Sightings:
    namings = [_Naming(k, *sheet.labels(sheet.check_saved(k))) for k in _with_genus(sheet, columns)]
    spelt, group = _ranked_rows(sheet, groups, namings)
    used = tuple(naming.column for naming in namings)
    counts, counted = counting.of_rows(sheet, used) if animals is None else (animals, None)
    placeholders.blank_counts(sheet, counts, "count")
    unnamed = np.all([naming.codes < 0 for naming in namings], axis=0)
    sheet.skip(unnamed & (counts != 0), "it names no species")
    sheet.skip((group >= 0) & np.isnan(counts), "its count is empty or NA")
    for g, name in enumerate(spelt):
        if np.isnan(counts[group == g]).all():
            raise ValueError(
                f"{sheet.name}: every count of {name!r} is blank. If each row is one animal, say "
                f"{column_option('count', 'none')}"
            )
    main = max(namings, key=lambda naming: names.Lookup(naming.species).find(spelt[0]) is not None)
    sheet.note(f"species are in {sheet.header[main.column]!r}.")
    _note_unranked(sheet, main, group)
    row = np.flatnonzero((group >= 0) & (counts > 0))
    return Sightings(spelt, row, group[row], counts[row], (*used, counted), wide=False)


def _with_genus(sheet: Sheet, columns: list[int]) -> list[int]:
    """Where the genus stands apart from the second half of the name, the whole name comes first."""
    genus, epithet = sheet.column("genus"), sheet.column("specificepithet", "species")
    if (
        genus is None
        or epithet is None
        or sheet.where(epithet, lambda text: " " in text).mean() > 0.5
    ):
        return columns

    def whole(first: str, second: str) -> str:
        joinable = first and second and not names.key(second).startswith(f"{names.key(first)} ")
        return f"{first} {second}" if joinable else second

    return [sheet.joined("genus and species", genus, epithet, whole), *columns]


def _ranked_rows(sheet: Sheet, groups: list[str], namings: list[_Naming]) -> tuple[list[str], Ints]:
    """Each group's name as the table spells it, and each row's group, or −1."""
    known: dict[str, str] = {}
    for naming in namings:
        for name in naming.species:
            known.setdefault(names.key(name), name)
    species = list(known.values())
    spelt, members = _members(groups, species, f"species in {sheet.name}")
    ranked = [(g, species[place]) for g, places in enumerate(members) for place in places]
    group = np.full(len(sheet.rows), -1)
    for g, name in ranked:
        rows = _rows_named(name, namings, sheet)
        if (group[rows] >= 0).any():
            raise ValueError(
                f"{option('rank')} names {name!r} twice, by two names; a species is in one group"
            )
        group[rows] = g
    for g, name in ranked:
        group[_same_species(name, namings, sheet, group < 0)] = g
    return spelt, group


def _rows_named(name: str, namings: list[_Naming], sheet: Sheet) -> Bools:
    """Those with the name in any column."""
    rows = np.any([naming.rows_of(name) for naming in namings], axis=0)
    first, key = namings[0], names.key(name)
    meant = [first.species[k] for k in np.unique(first.codes[rows]) if k >= 0]
    if len(meant := [whole for whole in meant if names.key(whole) != key]) > 1:
        doubt = f"{name!r} in {sheet.name} stands for several species: {listing(meant)}"
        if all(names.key(whole).endswith(f" {key}") for whole in meant):
            raise ValueError(f"{doubt}. Give {option('rank')} the whole name, or join them with +")
        sheet.findings.caution(f"{doubt}. All are counted.")
    return np.asarray(rows)


def _same_species(name: str, namings: list[_Naming], sheet: Sheet, unranked: Bools) -> Bools:
    """More rows for a common name: those with none, whose scientific name has no other."""
    found = np.zeros_like(unranked)
    common = [n for n in namings if COMMON.search(names.heading(sheet.header[n.column]))]
    others = [n for n in namings if all(n is not c for c in common)]
    for naming, scientific in itertools.product(common, others[:1]):
        rows = naming.rows_of(name)
        meant = np.setdiff1d(scientific.codes[rows], [-1])
        kin = np.isin(scientific.codes, meant) & ~rows
        whole = listing(scientific.species[k] for k in meant)
        if (naming.codes[kin] < 0).all():
            found |= kin & unranked
            sheet.caution(
                f"{whole} has no common name in {{}}, and counts as {name!r}.", kin & unranked
            )
        else:
            sheet.caution(
                f"{whole} is not called {name!r} in {{}}, and is not counted there. To count every "
                f"row, give {option('rank')} the scientific name.",
                kin & unranked,
            )
    return found


def _note_unranked(sheet: Sheet, naming: _Naming, group: Ints) -> None:
    left = (group < 0) & (naming.codes >= 0)
    others = [naming.species[k] for k in np.unique(naming.codes[left])]
    if others:
        sheet.note(
            f"{left.sum():,} rows are of species that are not ranked: {listing(others, 30)}."
        )
    counted = (naming.species[k] for k in np.unique(naming.codes[group >= 0]) if k >= 0)
    ranked = {names.loose(name): name for name in counted}
    for name in others[:1000]:
        for near in difflib.get_close_matches(names.loose(name), ranked, 1, 0.85):
            sheet.caution(
                f"{name!r} is not counted. If it is {ranked[near]!r}, join the two with +."
            )
