"""The flat file of the program Distance, for line and point transects."""

import numpy as np

from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import codes_of, given, one_if_uncounted
from rankedpatrol.analyst.tables.repeats import firsts
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Floats


def empty_transects(sheet: Sheet, animals: Floats) -> Floats:
    """A row with no distance only says that its transect was walked."""
    seen = given(sheet, "distance") | given(sheet, "distbegin") | (animals > 0)
    return np.where(seen, animals, 0)


def objects_once(sheet: Sheet, animals: Floats) -> Floats:
    """With two observers, each object has a row for each."""
    if sheet.column("observer") is None:
        return animals
    keys = codes_of(sheet, "regionlabel", "samplelabel", "species", "object", "distance")
    again = ~firsts(keys) & given(sheet, "object")
    if again.any():
        sheet.note(f"{again.sum():,} rows repeat an object for a second observer, and count once.")
    return np.where(again, 0, animals)


def uneven_effort(sheet: Sheet, animals: Floats) -> Floats:
    column = sheet.column("effort")
    if column is not None and len(sheet.columns[column].values) > 1:
        sheet.caution("the transects differ in Effort, and counts are not corrected for that.")
    return animals


FORMAT = Format(
    "a Distance flat file",
    marks=("samplelabel effort distance", "samplelabel effort distbegin"),
    location="samplelabel",
    species="species",
    count="size clustersize",
    rules=(empty_transects, one_if_uncounted, objects_once, uneven_effort),
    within="regionlabel",
    one_species=True,
)
