"""A workbook that has a worksheet for each species, named after it."""

import contextlib
import dataclasses
from collections.abc import Mapping

import numpy as np

from rankedpatrol.analyst.survey import counts, guesses
from rankedpatrol.analyst.survey.formats.known import ROLES
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.containers import Member
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.stacking import stacked

Titles = Mapping[str, str | None]  # Of the columns that the user named, by role.
ANIMALS = "each worksheet's own column"


def read(
    reader: Reader, member: Member, columns: Titles, species: list[str], worksheet: str | None
) -> Sheet:
    """The species' worksheets, stacked. Any other file is read as one table."""
    ranked = [] if worksheet else _species_sheets(reader, member, columns, species)
    if not ranked:
        return reader.read(member, ROLES, columns, species, worksheet)
    parts = [reader.read(member, ROLES, columns, species, title) for title in ranked]
    for part, title in zip(parts, ranked, strict=True):
        if (wide := names.Lookup(part.header).find(title)) is not None:
            part.header[wide] = "count"
        if not guesses.usual_columns(part, names.SPECIES):
            part.add("species", [title], np.zeros(len(part.rows)))
        # Each worksheet may spell its headings in its own way.
        for role in (names.LOCATION, names.SPECIES, names.X, names.Y):
            own, first = part.find(role), parts[0].find(role)
            if own is not None and first is not None:
                part.header[own] = parts[0].header[first]
        used = tuple(map(part.find, (names.LOCATION, names.SPECIES)))
        animals, _ = counts.of_rows(part, used)
        part.add(ANIMALS, ["" if np.isnan(n) else n for n in animals.tolist()], range(len(animals)))
    sheet = stacked(parts, member.name)
    sheet.chosen = {**columns, "count": ANIMALS}
    sheet.caution(f"the worksheets {listing(ranked)} are read as a species each.")
    return sheet


def _species_sheets(
    reader: Reader, member: Member, columns: Titles, species: list[str]
) -> list[str]:
    """None, unless every species has one, and no other worksheet is plainly the survey."""
    titles = reader.worksheets(member)
    found = [names.Lookup(titles).find(name) for name in species if "+" not in name]
    ranked = list(dict.fromkeys(titles[k] for k in found if k is not None))
    if len(titles) < 2 or None in found:
        return []
    with contextlib.suppress(ValueError):
        trial = dataclasses.replace(reader, findings=Findings())
        if trial.read(member, ROLES, columns, species).worksheet not in ranked:
            return []
    return ranked
