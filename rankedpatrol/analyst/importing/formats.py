"""The standard formats of surveys. To add one, describe it in `FORMATS`."""

import dataclasses
from collections.abc import Callable

import numpy as np
import pandas as pd

from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats

Rule = Callable[[Sheet, Floats], Floats]
"""From the animals in each row, NaN where none is given, to those that count."""


@dataclasses.dataclass(frozen=True)
class Format:
    """Columns are spelt as `names.heading` gives them, the most preferred first."""

    name: str
    marks: tuple[str, ...]  # It is this format if it has all the columns in any one of these.
    location: str  # One that has gaps is passed over.
    species: str  # --rank may use a name from any of these.
    count: str
    rules: tuple[Rule, ...]
    files: tuple[str, ...] = ()  # The table's name in a folder or a zip.
    places: str | None = None  # The file with a row for each location, and its coordinates.
    within: str | None = None  # A column within whose values alone the locations' names differ.
    one_species: bool = False  # Whether a table may name no species at all.


def _says(sheet: Sheet, heading: str, *texts: str) -> Bools:
    column = sheet.column(heading)
    return (
        np.zeros(len(sheet.rows), np.bool_)
        if column is None
        else sheet.where(column, texts.__contains__)
    )


def _given(sheet: Sheet, heading: str) -> Bools:
    column = sheet.column(heading)
    return np.zeros(len(sheet.rows), np.bool_) if column is None else ~sheet.is_missing(column)


def _keys(sheet: Sheet, *headings: str) -> list[np.ndarray]:
    columns = (sheet.column(heading) for heading in headings)
    return [sheet.columns[column].codes for column in columns if column is not None]


def only_animals(sheet: Sheet, animals: Floats) -> Floats:
    """Blanks, people and vehicles show that a camera ran, and nothing more."""
    other = _given(sheet, "observationtype") & ~_says(sheet, "observationtype", "animal")
    return np.where(other | _says(sheet, "isblank", "1", "true", "yes"), 0, animals)


def one_if_uncounted(sheet: Sheet, animals: Floats) -> Floats:
    named = _given(sheet, "species") | _given(sheet, "scientificname") | _given(sheet, "distance")
    if count := int((np.isnan(animals) & named).sum()):
        sheet.caution(f"{count:,} records give no count, and are taken as one animal each.")
    return np.where(np.isnan(animals), 1, animals)


def events_not_media(sheet: Sheet, animals: Floats) -> Floats:
    """An event's photos show the event's own animals again."""
    media = _says(sheet, "observationlevel", "media")
    [deployment] = _keys(sheet, "deploymentid")
    told = _says(sheet, "observationlevel", "event") & ~_says(
        sheet, "observationtype", "unclassified"
    )
    repeats = media & np.isin(deployment, deployment[told])
    if repeats.any():
        sheet.note(
            f"only observationLevel=event is counted: {repeats.sum():,} media rows show the same "
            "animals again."
        )
    if (alone := media & ~repeats & (animals > 0)).any():
        sheet.caution(
            f"{alone.sum():,} media rows are of deployments with no event rows. An eventID counts "
            "as its fullest photo, and a photo with none counts by itself."
        )
        animals = _fullest_photo(sheet, animals, alone, "eventid", "mediaid")
    return np.where(repeats, 0, animals)


def sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    if not (rows := _given(sheet, "imageid") & (animals > 0)).any():
        return animals
    sheet.caution("each image counts by itself, unless a sequence_id joins it to others.")
    return _fullest_photo(sheet, animals, rows, "sequenceid", "imageid")


def _fullest_photo(sheet: Sheet, animals: Floats, rows: Bools, event: str, photo: str) -> Floats:
    """Among `rows`, keep for each event and species the one photo with the most animals."""
    rows = rows & _given(sheet, event)
    if not rows.any():
        return animals
    kinds = _keys(sheet, "deploymentid", event, "scientificname", "genus", "species")
    [photos] = _keys(sheet, photo) or [np.arange(len(animals))]
    table = pd.DataFrame({"animals": animals, "photo": photos})[rows]
    table["kind"] = pd.MultiIndex.from_arrays([key[rows] for key in kinds]).factorize()[0]
    in_photo = table.groupby(["kind", "photo"])["animals"].transform("sum")
    fullest = photos[in_photo.groupby(table["kind"]).transform("idxmax").to_numpy(np.int64)]
    counted = animals.copy()
    counted[rows] *= table["photo"].to_numpy() == fullest
    return counted


def absent_is_none(sheet: Sheet, animals: Floats) -> Floats:
    if (absent := _says(sheet, "occurrencestatus", "absent", "notdetected", "not detected")).any():
        sheet.note(f"{absent.sum():,} records say absent, and count as no animals.")
    return np.where(absent, 0, animals)


def quantity_of_individuals(sheet: Sheet, animals: Floats) -> Floats:
    column = sheet.column("organismquantity")
    usable = np.isnan(animals) & _says(sheet, "organismquantitytype", "individuals", "individual")
    if column is None or not usable.any():
        return animals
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


def empty_transects(sheet: Sheet, animals: Floats) -> Floats:
    """A row with no distance only says that its transect was walked."""
    seen = _given(sheet, "distance") | _given(sheet, "distbegin") | (animals > 0)
    return np.where(seen, animals, 0)


def objects_once(sheet: Sheet, animals: Floats) -> Floats:
    """With two observers, each object has a row for each."""
    if sheet.column("observer") is None:
        return animals
    keys = _keys(sheet, "regionlabel", "samplelabel", "species", "object")
    again = pd.MultiIndex.from_arrays(keys).duplicated() & _given(sheet, "object")
    if again.any():
        sheet.note(f"{again.sum():,} rows repeat an object for a second observer, and count once.")
    return np.where(again, 0, animals)


def uneven_effort(sheet: Sheet, animals: Floats) -> Floats:
    column = sheet.column("effort")
    if column is not None and len(sheet.columns[column].values) > 1:
        sheet.caution("the transects differ in Effort, and counts are not corrected for that.")
    return animals


FORMATS = (
    Format(
        "Camtrap DP",
        ("deploymentid observationlevel", "deploymentid scientificname observationtype",
         "deploymentid scientificname observationid"),
        location="deploymentid",
        species="scientificname vernacularname",
        count="count",
        rules=(only_animals, one_if_uncounted, events_not_media),
        files=("observations.csv",),
        places="deployments.csv",
    ),
    Format(
        "Wildlife Insights",
        tuple(f"deploymentid genus species {mark}" for mark in
              ("numberofobjects", "groupsize", "imageid", "sequenceid", "witaxonid")),
        location="deploymentid",
        species="species commonname",
        count="groupsize numberofobjects count",
        rules=(only_animals, one_if_uncounted, sequences_once),
        files=("sequences.csv", "images.csv", "images_*.csv"),
        places="deployments.csv",
        within="projectid",
    ),
    Format(
        "Darwin Core (as from GBIF)",
        ("gbifid", "scientificname occurrenceid", "scientificname basisofrecord",
         "scientificname occurrencestatus", "species occurrencestatus", "scientificname coreid"),
        location="coreid locationid",
        species="species binomial scientificname vernacularname verbatimscientificname",
        count="individualcount",
        rules=(quantity_of_individuals, absent_is_none, one_if_uncounted, vague_places),
        files=("occurrence.txt", "occurrence.csv"),
        places="event.txt",
    ),
    Format(
        "a Distance flat file",
        ("samplelabel effort distance", "samplelabel effort distbegin"),
        location="samplelabel",
        species="species",
        count="size",
        rules=(empty_transects, one_if_uncounted, objects_once, uneven_effort),
        within="regionlabel",
        one_species=True,
    ),
)  # fmt: skip
# So that the header is found, though it has none of the usual names.
MARKS = names.Role.of("format", " ".join(mark for form in FORMATS for mark in form.marks))


def recognised(sheet: Sheet) -> Format | None:
    headings = set(map(names.heading, sheet.header))
    fits = (f for f in FORMATS if any(headings.issuperset(mark.split()) for mark in f.marks))
    return next(fits, None)
