"""A table that describes the locations, as the numbers that a park holds in `features`."""

import datetime
from collections.abc import Collection

import numpy as np

from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.side_tables import SideTable, locations_of_rows
from rankedpatrol.analyst.tables import categories, names, numerals, numeric, placeholders
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools, Floats, Ints

ROLES = (names.LOCATION,)
NO_CATEGORY = numerals.MISSING - {"none"}  # "None" is a fair answer to "disturbance?".
COORDINATES = names.X.headings | names.Y.headings


def read_features(
    table: SideTable, named: Locations, sites: Locations, species: Collection[str]
) -> dict[str, Floats]:
    """Each feature at the park's `sites`. The table may use the names in the survey too."""
    sheet, locations = table.read(ROLES, named.names), sites.names
    place, key = locations_of_rows(sheet, named, sites, "its location is not in the survey")
    if not (place >= 0).any():
        raise ValueError(
            f"{sheet.name} describes none of the locations {listing(locations)}: "
            f"its column {sheet.header[key]!r} holds {listing(sheet.texts(key)) or 'nothing'}"
        )
    sheet.keep(place >= 0)
    place = place[place >= 0]
    rows_of = np.bincount(place, minlength=len(locations))
    if (rows_of > 1).any():
        sheet.note(f"{_some(locations, rows_of > 1)} have several rows, which are averaged.")
    if not rows_of.all():
        sheet.caution(f"{_some(locations, rows_of == 0)} have no row, and get the usual values.")

    features: dict[str, Floats] = {}
    used, ranked = [], set(map(names.loose, species))
    for column, title in enumerate(sheet.header):
        if column == key:
            continue
        holds_numbers = sheet.holds_numbers(column)
        if reason := _why_not(sheet, column, holds_numbers, ranked):
            if title or any(sheet.texts(column)):
                sheet.note(f"column {title or column + 1!r} is no feature, because {reason}.")
            continue
        if sheet.header.count(title) > 1:
            raise ValueError(f"{sheet.name} has two columns called {title!r}; rename one")
        parts = _numbers(sheet, column) if holds_numbers else _texts(sheet, column)
        is_numeric = title in parts
        for name, values in parts.items():
            means = _means(values, place, len(locations))
            gaps = np.isnan(means)
            features[name] = means = categories.filled(means, not is_numeric)
        used.append(title if is_numeric else f"{title} ({len(parts)} categories)")
        if (gaps := gaps & (rows_of > 0)).any():
            filling = f"its median, {means[gaps][0]:g}" if is_numeric else "each category's share"
            sheet.note(f"{title!r} has gaps at {_some(locations, gaps)}, filled with {filling}.")
    if not features:
        raise ValueError(
            f"{sheet.name} has no column that can be a feature among {listing(sheet.header, 20)}"
        )
    sheet.note(f"the features are {listing(used, 40)}.")
    return features


def _some(locations: list[str], chosen: Bools) -> str:
    return listing(locations[i] for i in np.flatnonzero(chosen))


def _why_not(sheet: Sheet, column: int, holds_numbers: bool, ranked: set[str]) -> str | None:
    title = sheet.header[column]
    given = {names.key(text) for text in sheet.texts(column)} - NO_CATEGORY
    if not title:
        return "it has no heading"
    if names.heading(title) in COORDINATES:
        return f"it is a coordinate; {option('coordinates')} reads those"
    if names.loose(title) in ranked:
        return "it counts a ranked species, whose density is used already"
    if not given:
        return "it is empty"
    if any(isinstance(cell, datetime.date) for cell in sheet.columns[column].values):
        return "it holds dates"
    if not holds_numbers and len(given) > categories.MOST:
        return f"its {len(given):,} different texts are too many to be categories"
    return None


def _numbers(sheet: Sheet, column: int) -> dict[str, Floats]:
    values = numeric.measurements(sheet, column)
    if (no_data := placeholders.in_measurements(values)).any() and not no_data.all():
        sheet.caution(
            f"{sheet.header[column]!r} holds a placeholder in {{}}, taken as a gap.", no_data
        )
        values[no_data] = np.nan
    title = sheet.header[column]
    if categories.is_heading_of_codes(title) and categories.could_be_codes(values):
        return categories.of_codes(title, values)
    return {title: values}


def _texts(sheet: Sheet, column: int) -> dict[str, Floats]:
    labels, codes = sheet.labels(column)
    in_order = sorted(enumerate(labels), key=lambda pair: names.key(pair[1]))
    given = {k: label for k, label in in_order if names.key(label) not in NO_CATEGORY}
    return categories.indicators(sheet.header[column], given, codes)


def _means(values: Floats, place: Ints, n: int) -> Floats:
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.bincount(place[known], values[known], n) / np.bincount(place[known], minlength=n)
