"""Darwin Core occurrences, as in a download from GBIF."""

import re

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import allowing, one_if_uncounted, says
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Floats


def absent_is_none(sheet: Sheet, animals: Floats) -> Floats:
    if (absent := says(sheet, "occurrencestatus", "absent", "notdetected", "not detected")).any():
        sheet.note(f"{absent.sum():,} records say absent, and count as no animals.")
    return np.where(absent, 0, animals)


def quantity_of_individuals(sheet: Sheet, animals: Floats) -> Floats:
    column = sheet.column("organismquantity")
    kind = sheet.column("organismquantitytype")
    if column is None or kind is None:
        return animals
    usable = np.isnan(animals) & sheet.where(kind, re.compile("(n\\w* of )?individuals?").fullmatch)
    quantity = pd.to_numeric(pd.Series(sheet.texts(column)), errors="coerce").to_numpy(np.float64)
    return np.where(usable, abs(quantity[sheet.columns[column].codes]), animals)


def vague_places(sheet: Sheet, animals: Floats) -> Floats:
    """Publishers blur the places of threatened species on purpose."""
    if (column := sheet.column("coordinateuncertaintyinmeters")) is not None:
        vague = sheet.where(
            column, lambda text: text.split(".")[0].isdecimal() and len(text.split(".")[0]) > 4
        )
        sheet.caution("the place is uncertain by 10 km or more in {}.", vague & (animals > 0))
    return animals


def add_names_of_taxa(sheet: Sheet, taxa: Sheet) -> None:
    """In a checklist, the occurrences may leave their names to the taxon that they point to."""
    key, other = sheet.column("coretaxonid"), taxa.column("coretaxonid")
    if key is None or other is None:
        return
    for title in ("scientificName", "vernacularName"):
        if (source := taxa.column(title.lower())) is None:
            continue
        name_of = dict(
            zip(taxa.row_texts(other).tolist(), taxa.row_texts(source).tolist(), strict=True)
        )
        own, texts = (
            sheet.column(title.lower()),
            (name_of.get(text, "") for text in sheet.texts(key)),
        )
        borrowed = sheet.add(title, texts, sheet.columns[key].codes)
        if own is not None:  # Fill only its empty cells, and drop the two working columns.
            filled = sheet.joined(title, own, borrowed, lambda first, second: first or second)
            sheet.columns[own] = sheet.columns[filled]
            del sheet.columns[borrowed:], sheet.header[borrowed:]


FORMAT = Format(
    "Darwin Core (as from GBIF)",
    marks=(
        "gbifid",
        "scientificname occurrenceid",
        "scientificname basisofrecord",
        "scientificname occurrencestatus",
        "species occurrencestatus",
        "scientificname coreid",
        "coretaxonid",
    ),
    location="coreid locationid",
    species="species binomial scientificname vernacularname verbatimscientificname",
    count="individualcount",
    rules=(
        quantity_of_individuals,
        absent_is_none,
        one_if_uncounted,
        vague_places,
        allowing("occurrencestatus", "present", "detected", "absent"),
    ),
    files=("occurrence.txt", "occurrence.csv"),
    places="event.txt",
    joins="eventid",
    parent="parenteventid",
    borrowed=("coordinateUncertaintyInMeters",),
)
