"""The formats that are known, and which of them a table is in."""

from rankedpatrol.analyst.survey.formats import (
    camtrap_dp,
    darwin_core,
    distance,
    smart,
    wildlife_insights,
)
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.sheet import Sheet

FORMATS = (
    camtrap_dp.FORMAT,
    wildlife_insights.FORMAT,
    darwin_core.FORMAT,
    distance.FORMAT,
    smart.FORMAT,
)
# So that the header is found, though it has none of the usual names.
MARKS = names.Role.of("format", " ".join(mark for form in FORMATS for mark in form.marks))
ROLES = (names.LOCATION, names.SPECIES, names.COUNT, names.X, names.Y, MARKS)


def recognised(sheet: Sheet) -> Format | None:
    headings = set(map(names.heading, sheet.header))
    fits = (f for f in FORMATS if any(headings.issuperset(mark.split()) for mark in f.marks))
    return next(fits, None)
