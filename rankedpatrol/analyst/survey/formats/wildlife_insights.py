"""A download from Wildlife Insights."""

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.survey.formats.rules import (
    codes_of,
    fullest_photo,
    given,
    one_if_uncounted,
    only_animals,
)
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Floats


def copies_once(sheet: Sheet, animals: Floats) -> Floats:
    """A folder may hold a file twice, as `images_7 (1).csv`, or two downloads that overlap."""
    if sheet.parts is None:
        return animals
    rows = (given(sheet, "imageid") | given(sheet, "sequenceid")) & (animals > 0)
    what = "genus", "species", "commonname", "age", "sex", "individualid"
    keys = codes_of(sheet, "projectid", "deploymentid", "sequenceid", "imageid", *what)
    again = rows & ~first_copies([*keys, rows], sheet.parts.codes)
    sheet.caution("an earlier file has the same records, which count once: {}.", again)
    return np.where(again, 0, animals)


def sequences_once(sheet: Sheet, animals: Floats) -> Floats:
    """A download may hold both kinds of project. Where there are sequences, only they count."""
    photos = given(sheet, "imageid")
    deployments = pd.MultiIndex.from_arrays(codes_of(sheet, "projectid", "deploymentid"))
    again = photos & deployments.isin(deployments[~photos & given(sheet, "sequenceid")])
    animals = np.where(again, 0, animals)
    if not (rows := photos & (animals > 0)).any():
        return animals
    sheet.caution("each image counts by itself, unless a sequence_id joins it to others.")
    return fullest_photo(sheet, animals, rows, "sequenceid", "imageid")


FORMAT = Format(
    "Wildlife Insights",
    marks=tuple(
        f"deploymentid genus species {mark}"
        for mark in ("numberofobjects", "groupsize", "imageid", "sequenceid", "witaxonid")
    ),
    location="deploymentid",
    species="species commonname",
    count="groupsize numberofobjects count",
    rules=(only_animals, one_if_uncounted, copies_once, sequences_once),
    files=("sequences.csv images.csv images_*.csv",),
    places="deployments.csv",
    within="projectid",
)
