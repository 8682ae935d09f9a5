"""Camtrap DP, the Camera Trap Data Package."""

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import (
    allowing,
    codes_of,
    fullest_photo,
    given,
    one_if_uncounted,
    only_animals,
    says,
)
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Floats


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


def people_over_machines(sheet: Sheet, animals: Floats) -> Floats:
    """A photo or an event may have a row from a model, and another from whoever checked it."""
    media = says(sheet, "observationlevel", "media")
    by = {who: says(sheet, "classificationmethod", who) for who in ("human", "machine")}
    checked = np.zeros_like(media)
    for rows, heading in ((media, "mediaid"), (~media, "eventid")):
        if (rows := rows & given(sheet, heading)).any():
            things = pd.MultiIndex.from_arrays(codes_of(sheet, "deploymentid", heading))
            checked |= rows & by["machine"] & things.isin(things[rows & by["human"]])
    if checked.any():
        sheet.note(f"{checked.sum():,} rows by a machine give way to a person's.")
    return np.where(checked, 0, animals)


def older_sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    """Before version 1.0 there were no levels, and a row with a mediaID was one photo's."""
    if sheet.column("observationlevel") is not None:
        return animals
    return fullest_photo(sheet, animals, given(sheet, "mediaid"), "sequenceid", "mediaid")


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
        people_over_machines,
        one_if_uncounted,
        events_not_media,
        older_sequences_once,
        allowing("observationlevel", "event", "media"),
    ),
    files=("observations.csv",),
    places="deployments.csv",
)
