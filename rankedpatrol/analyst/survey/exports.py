"""From a survey's file, folder or zip to one table, with its format's own rules applied."""

import contextlib
import dataclasses
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey import counts, guesses
from rankedpatrol.analyst.survey.formats import joining, known, meta_xml
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.tables import containers, filters, names, numeric
from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.stacking import stacked
from rankedpatrol.analyst.wording import column_option, option
from rankedpatrol_env.arrays import Floats

ROLES = (names.LOCATION, names.SPECIES, names.COUNT, names.X, names.Y, known.MARKS)
ANIMALS = "each worksheet's own column"
Columns = Mapping[str, str | None]


@dataclasses.dataclass
class Export:
    """A survey, and what its format settles about it."""

    sheet: Sheet
    format: str | None = None
    species: Sequence[int] = ()  # The columns that name species.
    animals: Floats | None = None  # In each row.
    places: Sheet | None = None  # A row for each location.


def open_survey(
    reader: Reader,
    table: Table,
    columns: Columns,
    species: list[str],
    worksheet: str | None,
    where: filters.Where,
) -> Export:
    reader.dialects = [meta_xml.unquoted]
    bundle, beside = Bundle("", []), None
    if isinstance(table, pd.DataFrame):
        sheet = reader.read(table, ROLES, columns, species)
    else:
        bundle = meta_xml.as_described(containers.open_bundle(table))
        beside, *more = _tables(bundle)
        parts = [_read(reader, member, columns, species, worksheet) for member in (beside, *more)]
        sheet = stacked(parts, bundle.name) if more else parts[0]
    if not len(sheet.rows):
        raise ValueError(f"{sheet.name} has no rows below its header")
    form = known.recognised(sheet)
    if form is None:
        filters.apply(sheet, where)
        return Export(sheet)

    sheet.note(f"read as {form.name}.")
    found = bundle.matching(form.places, beside=beside) if form.places else []
    places = reader.read(found[0], ROLES, {}, []) if found else None
    places = joining.settle(sheet, places, form, filters.conditions(where))
    animals = _animals(sheet, form)
    for rule in form.rules:
        animals = rule(sheet, animals)
    return Export(sheet, form.name, _species_columns(sheet, form, species), animals, places)


def _animals(sheet: Sheet, form: Format) -> Floats:
    """NaN where none is given. A table that lacks the format's own column may have another."""
    if (named := counts.named(sheet)) is not None:
        return named
    own = [k for k in map(sheet.column, form.count.split()) if k is not None]
    animals = np.full(len(sheet.rows), np.nan)
    for column in own:
        animals = np.where(np.isnan(animals), numeric.amounts(sheet, column), animals)
    other = None if own else counts.guessed(sheet, ())[0]
    return animals if other is None else other


def _tables(bundle: Bundle) -> list[Member]:
    for patterns in () if bundle.given else (p for form in known.FORMATS for p in form.files):
        if found := bundle.matching(*patterns.split()):
            if len({member.path.parent for member in found}) > 1:
                held = listing(member.name for member in found)
                raise ValueError(f"{bundle.name} holds several surveys: {held}. Give one of them")
            return found
    return [bundle.table()]


def _read(
    reader: Reader, member: Member, columns: Columns, species: list[str], worksheet: str | None
) -> Sheet:
    """A workbook may have a worksheet for each species, named after it."""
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
    reader: Reader, member: Member, columns: Columns, species: list[str]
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


def _species_columns(sheet: Sheet, form: Format, ranked: list[str]) -> list[int]:
    if sheet.chosen.get("species"):
        return [sheet.require(names.SPECIES)]
    if "binomial" in form.species and (full := sheet.column("scientificname")) is not None:
        # Without the author and the subspecies.
        short = (
            re.sub(r"^([A-Z]\w+)(?: \(\w+\))?( [a-z-]{3,})(\s.*)?$", r"\1\2", text)
            for text in sheet.texts(full)
        )
        sheet.add("binomial", short, sheet.columns[full].codes)
    found = [k for k in map(sheet.column, form.species.split()) if k is not None]
    found = found or guesses.usual_columns(sheet, names.SPECIES)
    if found or not form.one_species:
        return found or [sheet.require(names.SPECIES)]
    if len(set(ranked)) > 1:
        raise ValueError(
            f"{sheet.name} names no species, so {option('rank')} takes one name, or "
            f"{column_option('species')}"
        )
    sheet.caution(f"it names no species, so every animal is taken for {ranked[0]!r}.")
    return [sheet.add("species", ranked[:1], np.zeros(len(sheet.rows)))]
