"""The standard formats of surveys. To add one, describe it in `FORMATS`."""

import dataclasses

from rankedpatrol.analyst.importing.rules import (
    Rule,
    absent_is_none,
    allowing,
    copies_once,
    empty_transects,
    events_not_media,
    objects_once,
    older_sequences_once,
    one_if_uncounted,
    only_animals,
    people_over_machines,
    quantity_of_individuals,
    sequences_once,
    uneven_effort,
    vague_places,
)
from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.sheet import Sheet


@dataclasses.dataclass(frozen=True)
class Format:
    """Columns are spelt as `names.heading` gives them, the most preferred first."""

    name: str
    marks: tuple[str, ...]  # It is this format if it has all the columns in any one of these.
    location: str  # One that has gaps is passed over.
    species: str  # --rank may use a name from any of these.
    count: str
    rules: tuple[Rule, ...]
    files: tuple[str, ...] = ()  # In a folder or a zip: the files that fit the first one found.
    places: str | None = None  # The file with a row for each location, and its coordinates.
    joins: str = ""  # A further column that may join the two, though alone it is no location.
    parent: str | None = None  # In `places`: the place whose coordinates serve where it has none.
    borrowed: tuple[str, ...] = ()  # Columns that the rules need, and that `places` may hold.
    within: str | None = None  # A column within whose values alone the locations' names differ.
    one_species: bool = False  # Whether a table may name no species at all.


FORMATS = (
    Format(
        "Camtrap DP",
        ("deploymentid observationlevel", "deploymentid scientificname observationtype",
         "deploymentid scientificname observationid"),
        location="deploymentid",
        species="scientificname vernacularname",
        count="count",
        rules=(only_animals, people_over_machines, one_if_uncounted, events_not_media,
               older_sequences_once, allowing("observationlevel", "event", "media")),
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
        rules=(only_animals, one_if_uncounted, copies_once, sequences_once),
        files=("sequences.csv images.csv images_*.csv",),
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
        rules=(quantity_of_individuals, absent_is_none, one_if_uncounted, vague_places,
               allowing("occurrencestatus", "present", "detected", "absent")),
        files=("occurrence.txt", "occurrence.csv"),
        places="event.txt",
        joins="eventid",
        parent="parenteventid",
        borrowed=("coordinateUncertaintyInMeters",),
    ),
    Format(
        "a Distance flat file",
        ("samplelabel effort distance", "samplelabel effort distbegin"),
        location="samplelabel",
        species="species",
        count="size clustersize",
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
