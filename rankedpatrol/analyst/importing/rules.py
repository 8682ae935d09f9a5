"""The rules by which standard formats count their animals."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats

Rule = Callable[[Sheet, Floats], Floats]
"""From the animals in each row, NaN where none is given, to those that count."""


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


def allowing(heading: str, *texts: str) -> Rule:
    """For a column that decides what counts: name the rows whose value no rule knows."""

    def rule(sheet: Sheet, animals: Floats) -> Floats:
        if (column := sheet.column(heading)) is not None:
            odd = _given(sheet, heading) & ~_says(sheet, heading, *texts) & (animals > 0)
            told = f"{sheet.header[column]!r} is none of {listing(texts)} in {{}}"
            sheet.caution(f"{told}, and the animals there are counted.", odd)
        return animals

    return rule


def only_animals(sheet: Sheet, animals: Floats) -> Floats:
    """Blanks, people and vehicles show that a camera ran, and nothing more."""
    kinds = "blank", "empty", "human", "vehicle", "unknown", "unclassified"
    other = _says(sheet, "observationtype", *kinds)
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
    if len(events := _keys(sheet, "eventid")) and (shown := repeats & (animals > 0)).any():
        unmatched = shown & _given(sheet, "eventid") & ~np.isin(events[0], events[0][told])
        sheet.caution("animals in a photo whose event has no row are not counted: {}.", unmatched)
    if (alone := media & ~repeats & (animals > 0)).any():
        sheet.caution(
            f"{alone.sum():,} media rows are of deployments with no event rows. An eventID counts "
            "as its fullest photo, and a photo with none counts by itself."
        )
        animals = _fullest_photo(sheet, animals, alone, "eventid", "mediaid")
    return np.where(repeats, 0, animals)


def people_over_machines(sheet: Sheet, animals: Floats) -> Floats:
    """A photo or an event may have a row from a model, and another from whoever checked it."""
    media = _says(sheet, "observationlevel", "media")
    by = {who: _says(sheet, "classificationmethod", who) for who in ("human", "machine")}
    checked = np.zeros_like(media)
    for rows, heading in ((media, "mediaid"), (~media, "eventid")):
        if (rows := rows & _given(sheet, heading)).any():
            things = pd.MultiIndex.from_arrays(_keys(sheet, "deploymentid", heading))
            checked |= rows & by["machine"] & things.isin(things[rows & by["human"]])
    if checked.any():
        sheet.note(f"{checked.sum():,} rows by a machine give way to a person's.")
    return np.where(checked, 0, animals)


def older_sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    """Before version 1.0 there were no levels, and a row with a mediaID was one photo's."""
    if sheet.column("observationlevel") is not None:
        return animals
    return _fullest_photo(sheet, animals, _given(sheet, "mediaid"), "sequenceid", "mediaid")


def copies_once(sheet: Sheet, animals: Floats) -> Floats:
    """A folder may hold a file twice, as `images_7 (1).csv`, or two downloads that overlap."""
    if sheet.parts is None:
        return animals
    rows = (_given(sheet, "imageid") | _given(sheet, "sequenceid")) & (animals > 0)
    what = "genus", "species", "commonname", "age", "sex", "individualid"
    keys = _keys(sheet, "projectid", "deploymentid", "sequenceid", "imageid", *what)
    files = pd.Series(sheet.parts.codes)
    again = rows & (files != files.groupby([*keys, rows]).transform("first")).to_numpy()
    sheet.caution("an earlier file has the same records, which count once: {}.", again)
    return np.where(again, 0, animals)


def sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    """A download may hold both kinds of project. Where there are sequences, only they count."""
    photos = _given(sheet, "imageid")
    deployments = pd.MultiIndex.from_arrays(_keys(sheet, "projectid", "deploymentid"))
    again = photos & deployments.isin(deployments[~photos & _given(sheet, "sequenceid")])
    animals = np.where(again, 0, animals)
    if not (rows := photos & (animals > 0)).any():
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


def empty_transects(sheet: Sheet, animals: Floats) -> Floats:
    """A row with no distance only says that its transect was walked."""
    seen = _given(sheet, "distance") | _given(sheet, "distbegin") | (animals > 0)
    return np.where(seen, animals, 0)


def objects_once(sheet: Sheet, animals: Floats) -> Floats:
    """With two observers, each object has a row for each."""
    if sheet.column("observer") is None:
        return animals
    keys = _keys(sheet, "regionlabel", "samplelabel", "species", "object", "distance")
    again = pd.MultiIndex.from_arrays(keys).duplicated() & _given(sheet, "object")
    if again.any():
        sheet.note(f"{again.sum():,} rows repeat an object for a second observer, and count once.")
    return np.where(again, 0, animals)


def uneven_effort(sheet: Sheet, animals: Floats) -> Floats:
    column = sheet.column("effort")
    if column is not None and len(sheet.columns[column].values) > 1:
        sheet.caution("the transects differ in Effort, and counts are not corrected for that.")
    return animals
