"""From a survey's file, folder or zip to one table, with its format's own rules applied."""

import dataclasses
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.importing import darwin_core, formats, guesses
from rankedpatrol.analyst.sheets import containers, filters, names
from rankedpatrol.analyst.sheets.containers import Bundle, Member
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.reader import Reader, Table
from rankedpatrol.analyst.sheets.sheet import NONE, Sheet, stacked
from rankedpatrol_env.arrays import Floats

ROLES = (names.LOCATION, names.SPECIES, names.COUNT, names.X, names.Y, formats.MARKS)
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
    reader.dialects = [darwin_core.unquoted]
    bundle, beside = Bundle("", []), None
    if isinstance(table, pd.DataFrame):
        sheet = reader.read(table, ROLES, columns, species)
    else:
        bundle = darwin_core.as_described(containers.open_bundle(table))
        beside, *more = _tables(bundle)
        parts = [_read(reader, member, columns, species, worksheet) for member in (beside, *more)]
        sheet = stacked(parts, bundle.name) if more else parts[0]
    if not len(sheet.rows):
        raise ValueError(f"{sheet.name} has no rows below its header")
    filters.apply(sheet, where)
    form = formats.recognised(sheet)
    if form is None:
        return Export(sheet)

    sheet.note(f"read as {form.name}.")
    found = bundle.matching(form.places, beside=beside) if form.places else []
    places = reader.read(found[0], ROLES, {}, []) if found else None
    places = _settle_location(sheet, places, form)
    count = guesses.named_count(sheet)
    if not columns.get("count") and (column := sheet.column(*form.count.split())) is not None:
        count = sheet.numbers(column)
    animals = np.full(len(sheet.rows), np.nan) if count is None else count
    for rule in form.rules:
        animals = rule(sheet, animals)
    return Export(sheet, form.name, _species_columns(sheet, form, species), animals, places)


def _tables(bundle: Bundle) -> list[Member]:
    for pattern in () if bundle.given else (p for form in formats.FORMATS for p in form.files):
        if found := bundle.matching(pattern):
            if len({member.path.parent for member in found}) > 1:
                held = listing(member.name for member in found)
                raise ValueError(f"{bundle.name} holds several surveys: {held}. Give one of them")
            return found
    return [bundle.table()]


def _read(
    reader: Reader, member: Member, columns: Columns, species: list[str], worksheet: str | None
) -> Sheet:
    """A workbook may have a worksheet for each species, named after it."""
    titles = [] if worksheet else reader.worksheets(member)
    lookup = names.Lookup(titles)
    ranked = list(dict.fromkeys(titles[k] for k in map(lookup.find, species) if k is not None))
    if len(titles) < 2 or not ranked:
        return reader.read(member, ROLES, columns, species, worksheet)
    parts = [reader.read(member, ROLES, columns, species, title) for title in ranked]
    for part, title in zip(parts, ranked, strict=True):
        wide = names.Lookup(part.header).find(title)
        if wide is not None:
            part.header[wide] = "count"
        if not guesses.usual_columns(part, names.SPECIES):
            part.add("species", [title], np.zeros(len(part.rows)))
    sheet = stacked(parts, member.name)
    sheet.caution(f"the worksheets {listing(ranked)} are read as a species each.")
    return sheet


def _settle_location(sheet: Sheet, places: Sheet | None, form: formats.Format) -> Sheet | None:
    """Choose the column of locations in both tables. Gives `places` if it describes them."""
    whole = (sheet.column(heading) for heading in form.location.split())
    key = next((k for k in whole if k is not None and not sheet.is_missing(k).any()), None)
    if key is None and len(form.location.split()) == 1:
        key = sheet.column(form.location)
    asked = sheet.chosen.get("location")
    if key is None:
        has_points = (x := sheet.column(*names.X.tiers[0])) is not None and not sheet.is_missing(
            x
        ).all()
        locality = sheet.column("locality")
        usual = NONE if has_points else None if locality is None else sheet.header[locality]
        sheet.chosen = {**sheet.chosen, "location": asked or usual}
        return None
    tables = {0: (sheet, key)}
    if places and (other := places.column(names.heading(sheet.header[key]))) is not None:
        tables[1] = places, other
    keys = _told_apart(list(tables.values()), form.within)
    for (table, _), column in zip(tables.values(), keys, strict=True):
        table.chosen = {**table.chosen, "location": asked or table.header[column]}
    if asked is None or places is None or len(keys) < 2:
        return places if len(keys) > 1 else None
    wanted = names.Lookup(places.header).find(asked)
    if wanted is not None and names.Lookup(sheet.header).find(asked) is None:
        # Such as the name of the place, which several deployments may share.
        ids, labels = (
            np.array(places.texts(k))[places.columns[k].codes] for k in (keys[1], wanted)
        )
        label_of = dict(zip(map(names.key, ids), labels.tolist(), strict=True))
        values = (label_of.get(names.key(text), "") for text in sheet.texts(keys[0]))
        sheet.add(places.header[wanted], values, sheet.columns[keys[0]].codes)
    return None if wanted is None else places


def _told_apart(tables: list[tuple[Sheet, int]], within: str | None) -> list[int]:
    """Each table's column of locations: with its stratum, if two strata share a name."""
    strata = [sheet.column(within) if within else None for sheet, _ in tables]
    if None in strata:
        return [key for _, key in tables]
    joined = [
        sheet.joined(f"{sheet.header[k]} and {sheet.header[key]}", k, key, "{} / {}".format)
        for (sheet, key), k in zip(tables, strata, strict=True)
        if k is not None
    ]
    shared = (len(s.columns[-1].values) > len(s.columns[key].values) for s, key in tables)
    return joined if any(shared) else [key for _, key in tables]


def _species_columns(sheet: Sheet, form: formats.Format, ranked: list[str]) -> list[int]:
    if sheet.chosen.get("species"):
        return [sheet.require(names.SPECIES)]
    if "binomial" in form.species and (full := sheet.column("scientificname")) is not None:
        # Without the author and the subspecies.
        short = (re.sub(r"^([A-Z]\w+ [a-z-]{3,})\s.*", r"\1", text) for text in sheet.texts(full))
        sheet.add("binomial", short, sheet.columns[full].codes)
    found = [k for k in map(sheet.column, form.species.split()) if k is not None]
    found = found or guesses.usual_columns(sheet, names.SPECIES)
    if found or not form.one_species:
        return found or [sheet.require(names.SPECIES)]
    if len(set(ranked)) > 1:
        raise ValueError(
            f"{sheet.name} names no species, so --rank takes one name, or --species-column"
        )
    sheet.caution(f"it names no species, so every animal is taken for {ranked[0]!r}.")
    return [sheet.add("species", ranked[:1], np.zeros(len(sheet.rows)))]
