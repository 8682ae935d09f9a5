"""Rules for counting animals that several formats share."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats, Ints

Rule = Callable[[Sheet, Floats], Floats]
"""From the animals in each row, NaN where none is given, to those that count."""


def says(sheet: Sheet, heading: str, *texts: str) -> Bools:
    column = sheet.column(heading)
    return (
        np.zeros(len(sheet.rows), np.bool_)
        if column is None
        else sheet.where(column, texts.__contains__)
    )


def given(sheet: Sheet, heading: str) -> Bools:
    column = sheet.column(heading)
    return np.zeros(len(sheet.rows), np.bool_) if column is None else ~sheet.is_missing(column)


def codes_of(sheet: Sheet, *headings: str) -> list[np.ndarray]:
    columns = (sheet.column(heading) for heading in headings)
    return [sheet.columns[column].codes for column in columns if column is not None]


def group_numbers(sheet: Sheet, *headings: str) -> Ints:
    """A number from 0 that rows share if they agree in all of these columns that the table has."""
    keys = codes_of(sheet, *headings) or [np.zeros(len(sheet.rows), np.int32)]
    return np.asarray(
        pd.DataFrame(dict(enumerate(keys))).groupby(list(range(len(keys)))).ngroup(), np.int64
    )


def allowing(heading: str, *texts: str) -> Rule:
    """For a column that decides what counts: name the rows whose value no rule knows."""

    def rule(sheet: Sheet, animals: Floats) -> Floats:
        if (column := sheet.column(heading)) is not None:
            odd = given(sheet, heading) & ~says(sheet, heading, *texts) & (animals > 0)
            told = f"{sheet.header[column]!r} is none of {listing(texts)} in {{}}"
            sheet.caution(f"{told}, and the animals there are counted.", odd)
        return animals

    return rule


def only_animals(sheet: Sheet, animals: Floats) -> Floats:
    """Blanks, people and vehicles show that a camera ran, and nothing more."""
    kinds = "blank", "empty", "human", "vehicle", "unknown", "unclassified"
    other = says(sheet, "observationtype", *kinds)
    return np.where(other | says(sheet, "isblank", "1", "true", "yes"), 0, animals)


def one_if_uncounted(sheet: Sheet, animals: Floats) -> Floats:
    named = given(sheet, "species") | given(sheet, "scientificname") | given(sheet, "distance")
    if sheet.chosen.get("species"):
        named |= ~sheet.is_missing(sheet.require(names.SPECIES))
    if count := int((np.isnan(animals) & named).sum()):
        sheet.caution(f"{count:,} records give no count, and are taken as one animal each.")
    return np.where(np.isnan(animals), 1, animals)


def fullest_photo(sheet: Sheet, animals: Floats, rows: Bools, event: str, photo: str) -> Floats:
    """Among `rows`, keep for each event and species the one photo with the most animals."""
    rows = rows & given(sheet, event)
    if not rows.any():
        return animals
    kinds = codes_of(sheet, "deploymentid", event, "scientificname", "genus", "species")
    [photos] = codes_of(sheet, photo) or [np.arange(len(animals))]
    table = pd.DataFrame({"animals": animals, "photo": photos})[rows]
    table["kind"] = pd.MultiIndex.from_arrays([key[rows] for key in kinds]).factorize()[0]
    in_photo = table.groupby(["kind", "photo"])["animals"].transform("sum")
    fullest = photos[in_photo.groupby(table["kind"]).transform("idxmax").to_numpy(np.int64)]
    counted = animals.copy()
    counted[rows] *= table["photo"].to_numpy() == fullest
    return counted
