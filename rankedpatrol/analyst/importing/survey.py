"""The animals in a survey table, wide (a column a species) or long (a row a sighting)."""

import csv
import difflib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints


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
        raise ValueError("--rank needs names, most vulnerable first, as in --rank elephant,lion")
    return groups


def read_sightings(sheet: Sheet, groups: list[str]) -> Sightings:
    in_header = names.Lookup(sheet.header)
    wide = not sheet.chosen.get("species") and any(
        in_header.find(name) is not None for group in groups for name in (group, *group.split("+"))
    )
    species = None if wide else sheet.find(names.SPECIES)
    return _wide(sheet, groups) if species is None else _long(sheet, groups, species)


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
                    raise ValueError(f"{name!r} fits more than one {where}: {listing(alike)}")
                near = checks.suggestion(name.strip(), known) or f" It has {listing(known, 40)}."
                raise ValueError(f"--rank names {name.strip()!r}, which is no {where}.{near}")
            if place in found or any(place in earlier for earlier in members):
                raise ValueError(f"--rank names {known[place]!r} twice; a species is in one group")
            found.append(place)
        members.append(found)
    return ["+".join(known[place] for place in places) for places in members], members


def _wide(sheet: Sheet, groups: list[str]) -> Sightings:
    where = f"column of {sheet.name} (for a row a sighting, set --species-column)"
    spelt, members = _members(groups, sheet.header, where)
    columns = [column for places in members for column in places]
    counts = np.array([sheet.numbers(column) for column in columns])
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
        sheet.note(f"{doubt}.")
    which, row = np.nonzero(counts)
    group = np.repeat(np.arange(len(members)), [len(places) for places in members])[which]
    return Sightings(spelt, row, group, counts[which, row], tuple(columns), wide=True)


def _long(sheet: Sheet, groups: list[str], column: int) -> Sightings:
    species, codes = sheet.labels(column)
    spelt, members = _members(groups, species, f"species in {sheet.name}")
    group_of = np.full(len(species) + 1, -1)  # The last entry is for rows with no species.
    for g, places in enumerate(members):
        group_of[places] = g
    group = group_of[codes]

    count_column = sheet.find(names.COUNT, (column,))
    if count_column is None:
        counts = np.ones(len(codes))
        sheet.note("no count column, so each row is one animal; --count-column names one.")
    else:
        counts = sheet.numbers(count_column)
        sheet.note(
            f"species are in {sheet.header[column]!r}, counts in {sheet.header[count_column]!r}."
        )
    sheet.skip((codes < 0) & (counts != 0), "it names no species")
    sheet.skip((group >= 0) & np.isnan(counts), "its count is empty or NA")

    ranked = {names.loose(species[place]): species[place] for places in members for place in places}
    others = [name for name, g in zip(species, group_of, strict=False) if g < 0]
    if others:
        rows = int(((group < 0) & (codes >= 0)).sum())
        sheet.note(f"{rows:,} rows are of species that are not ranked: {listing(others, 30)}.")
    for name in others[:1000]:
        for near in difflib.get_close_matches(names.loose(name), ranked, 1, 0.85):
            sheet.note(f"{name!r} is not counted. If it is {ranked[near]!r}, join the two with +.")
    row = np.flatnonzero((group >= 0) & (counts > 0))
    return Sightings(spelt, row, group[row], counts[row], (column, count_column), wide=False)
