"""From a survey's files, folders or zips to one table, with its format's own rules applied."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey import counts, guesses, several_files, worksheets
from rankedpatrol.analyst.survey.formats import darwin_core, joining, known, meta_xml
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.guesses import is_wide
from rankedpatrol.analyst.tables import containers, filters, names, numeric
from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.stacking import stacked
from rankedpatrol.analyst.wording import column_option, option
from rankedpatrol_env.arrays import Floats


@dataclasses.dataclass
class Export:
    """A survey, and what its format settles about it."""

    sheet: Sheet
    format: str | None = None
    species: Sequence[int] = ()  # The columns that name species.
    animals: Floats | None = None  # In each row.
    places: Sheet | None = None  # A row for each location.
    small_is_degrees: bool = False  # Whether an X and a Y up to 180 are degrees.


def open_survey(
    reader: Reader,
    tables: Sequence[Table],
    columns: worksheets.Titles,
    species: list[str],
    worksheet: str | None,
    where: filters.Where,
) -> Export:
    reader.dialects = [meta_xml.unquoted]
    opened = [_open(reader, table, columns, species, worksheet) for table in tables]
    sheet = several_files.as_one([sheet for sheet, _ in opened], species)
    if not len(sheet.rows):
        raise ValueError(f"{sheet.name} has no rows below its header")
    form = known.recognised(sheet)
    if form is None:
        filters.apply(sheet, where)
        return Export(sheet)

    sheet.note(f"read as {form.name}.")
    own = [places for _, places in opened if places is not None]
    places = stacked(own, own[0].name) if own else None
    if form.location:
        places = joining.settle(sheet, places, form, filters.conditions(where))
    else:
        filters.apply(sheet, where)
        if not sheet.chosen.get("species") and is_wide(sheet, species):
            return Export(sheet, form.name, small_is_degrees=form.small_is_degrees)
    animals, named = _animals(sheet, form), _species_columns(sheet, form, species)
    for rule in form.rules:
        animals = rule(sheet, animals)
    return Export(sheet, form.name, named, animals, places, form.small_is_degrees)


def _open(
    reader: Reader,
    table: Table,
    columns: worksheets.Titles,
    species: list[str],
    worksheet: str | None,
) -> tuple[Sheet, Sheet | None]:
    """One file, folder or zip: its records, and its table of places if its format has one."""
    if isinstance(table, pd.DataFrame):
        return reader.read(table, known.ROLES, columns, species), None
    bundle = meta_xml.as_described(containers.open_bundle(table))
    members = _tables(bundle)
    parts = [worksheets.read(reader, one, columns, species, worksheet) for one in members]
    sheet = stacked(parts, bundle.name)

    def beside(name: str | None) -> Sheet | None:
        found = bundle.matching(name, beside=members[0]) if name else []
        return reader.read(found[0], known.ROLES, {}, []) if found else None

    form = known.recognised(sheet)
    if (
        form is darwin_core.FORMAT
        and sheet.column("coretaxonid") is not None
        and (taxa := beside("taxon.txt"))
    ):
        darwin_core.add_names_of_taxa(sheet, taxa)
    return sheet, beside(form.places if form else None)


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


def _species_columns(sheet: Sheet, form: Format, ranked: list[str]) -> list[int]:
    if callable(form.species):
        return form.species(sheet, ranked)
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
