"""Camtrap DP, the Camera Trap Data Package."""

from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.survey.formats import classifications
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import (
    allowing,
    codes_of,
    fullest_photo,
    given,
    group_numbers,
    one_if_uncounted,
    only_animals,
    says,
)
from rankedpatrol.analyst.tables import numeric
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats


class _Levels(NamedTuple):
    """Version 1.0 has an observationLevel. Before it, a row with no photo is a sequence's."""

    photo: str  # The headings of the two ids.
    event: str
    is_photo: Bools

    @classmethod
    def of(cls, sheet: Sheet) -> "_Levels":
        photo = "mediaid" if sheet.column("multimediaid") is None else "multimediaid"
        if sheet.column("observationlevel") is None:
            return cls(photo, "sequenceid", given(sheet, photo))
        return cls(photo, "eventid", says(sheet, "observationlevel", "media"))


def classified_once(sheet: Sheet, animals: Floats) -> Floats:
    """A photo or an event may have rows from a model, and from several people."""
    levels, counted = _Levels.of(sheet), ~says(sheet, "observationtype", "unclassified")
    by_machine, by_person = (
        says(sheet, "classificationmethod", who) for who in ("machine", "human")
    )
    checked, outvoted = np.zeros((2, len(animals)), np.bool_)
    for is_photo, heading in ((True, levels.photo), (False, levels.event)):
        rows = (levels.is_photo == is_photo) & given(sheet, heading) & counted
        if not rows.any():
            continue
        subject = group_numbers(sheet, "deploymentid", heading)
        checked |= rows & by_machine & np.isin(subject, subject[rows & by_person])
        outvoted |= classifications.set_aside(sheet, animals, rows & ~checked, subject, is_photo)
    if checked.any():
        sheet.note(f"{checked.sum():,} rows by a machine give way to a person's.")
    sheet.caution(
        "a photo or an event with several classifications counts once, as the majority or else "
        "the latest says. Not counted: {}.",
        outvoted & (animals > 0),
    )
    return np.where(checked | outvoted, 0, animals)


def events_not_media(sheet: Sheet, animals: Floats) -> Floats:
    """An event's photos show the event's own animals again."""
    media = says(sheet, "observationlevel", "media")
    [deployment] = codes_of(sheet, "deploymentid")
    told = says(sheet, "observationlevel", "event") & ~says(
        sheet, "observationtype", "unclassified"
    )
    repeats = media & np.isin(deployment, deployment[told])
    if repeats.any():
        sheet.note(
            f"only observationLevel=event is counted: {repeats.sum():,} media rows show the same "
            "animals again."
        )
    if len(events := codes_of(sheet, "eventid")) and (shown := repeats & (animals > 0)).any():
        unmatched = shown & given(sheet, "eventid") & ~np.isin(events[0], events[0][told])
        sheet.caution("animals in a photo whose event has no row are not counted: {}.", unmatched)
    if (alone := media & ~repeats & (animals > 0)).any():
        sheet.caution(
            f"{alone.sum():,} media rows are of deployments with no event rows. An eventID counts "
            "as its fullest photo, and a photo with none counts by itself."
        )
        animals = fullest_photo(sheet, animals, alone, "eventid", "mediaid")
    return np.where(repeats, 0, animals)


def older_sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    """Before version 1.0, a sequence counts by its own row, or else by its photos."""
    if sheet.column("observationlevel") is not None:
        return animals
    levels = _Levels.of(sheet)
    if (repeats := _shown_again(sheet, levels.is_photo) & (animals > 0)).any():
        sheet.note(f"{repeats.sum():,} rows show a sequence's animals again, and are not counted.")
    animals = np.where(repeats, 0, animals)
    fullest = fullest_photo(sheet, animals, levels.is_photo, "sequenceid", levels.photo)
    column = sheet.column("countnew")
    if column is None or sheet.chosen.get("count"):
        return fullest
    # countNew holds the animals that no earlier photo showed. It may be filled in only in part.
    rows = levels.is_photo & given(sheet, "sequenceid") & (animals > 0)
    new = np.where(rows, np.nan_to_num(numeric.amounts(sheet, column)), 0)
    kind = group_numbers(sheet, "deploymentid", "sequenceid", "scientificname")
    is_more = np.bincount(kind, new) > np.bincount(kind, fullest * rows)
    return np.where(rows & is_more[kind], new, fullest)


def _shown_again(sheet: Sheet, is_photo: Bools) -> Bools:
    """A sequence's row replaces its photos' rows of that species. A person's beats a machine's."""
    sequence = group_numbers(sheet, "deploymentid", "sequenceid")
    kind = group_numbers(sheet, "deploymentid", "sequenceid", "scientificname")
    rows = given(sheet, "sequenceid") & ~says(sheet, "observationtype", "unclassified")
    by_person, by_machine = (
        rows & says(sheet, "classificationmethod", who) for who in ("human", "machine")
    )
    checked = by_machine & np.where(
        is_photo,
        np.isin(sequence, sequence[by_person & ~is_photo]),
        np.isin(sequence, sequence[by_person & is_photo]),
    )
    return checked | (is_photo & np.isin(kind, kind[rows & ~is_photo & ~checked]))


FORMAT = Format(
    "Camtrap DP",
    marks=(
        "deploymentid observationlevel",
        "deploymentid scientificname observationtype",
        "deploymentid scientificname observationid",
    ),
    location="deploymentid",
    species="scientificname vernacularname",
    count="count",
    rules=(
        only_animals,
        one_if_uncounted,
        classified_once,
        events_not_media,
        older_sequences_once,
        allowing("observationlevel", "event", "media"),
    ),
    files=("observations.csv",),
    places="deployments.csv",
    newer="observationlevel",
)
