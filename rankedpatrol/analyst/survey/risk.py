"""Measured snare probabilities: one for each location, or a whole curve."""

import re
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.side_tables import SideTable, locations_of_rows
from rankedpatrol.analyst.tables import names, numeric
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.park import DEFAULT_LEVELS
from rankedpatrol_env.support import checks

ROLES = (names.LOCATION, names.RISK, names.EFFORT)
EFFORT_IN_HEADING = re.compile(r"\D*?(\d*[.,]?\d+)\D*")


class Curves(NamedTuple):
    levels: Floats
    detection: Floats


def read_risk(
    table: SideTable, named: Locations, sites: Locations, levels: Floats | None
) -> Curves:
    """A curve for each of the park's `sites`. The table may use the names in the survey too."""
    sheet = table.read(ROLES, named.names)
    place, column = locations_of_rows(sheet, named, sites)
    risk = sheet.find(names.RISK, (column,))
    effort = sheet.find(names.EFFORT, (column, risk))
    others = [k for k in range(len(sheet.header)) if k != column and sheet.header[k]]
    headed = {
        k: float(match[1].replace(",", "."))
        for k in others
        if (match := EFFORT_IN_HEADING.fullmatch(sheet.header[k]))
    }
    if risk is None and len(others) == 1 and not headed:
        risk = others[0]
    if risk is None and len(headed) < 2:
        risk = sheet.require(names.RISK, (column,))

    if risk is None:
        if len(set(headed.values())) < len(headed):
            raise ValueError(f"{sheet.name}: two columns are for the same effort")
        efforts = np.repeat(list(headed.values()), len(place))
        chances = np.concatenate([_chances(sheet, k, np.array(e)) for k, e in headed.items()])
        place = np.tile(place, len(headed))
    elif effort is not None:
        efforts = numeric.amounts(sheet, effort)
        if np.isnan(efforts).any():
            raise sheet.error(np.isnan(efforts), effort, "the effort is missing")
        chances = _chances(sheet, risk, efforts)
    else:
        levels = checks.effort_levels(DEFAULT_LEVELS) if levels is None else levels
        efforts, chances = np.full(len(place), levels[-1]), _chances(sheet, risk, levels[-1:])
        sheet.note(
            f"{sheet.header[risk]!r} is the chance of a find at the greatest effort, "
            f"{levels[-1]:g}. Less effort finds less, in proportion."
        )
    return _curves(sheet, place, efforts, chances, sites.names, levels)


def _chances(sheet: Sheet, column: int, efforts: Floats) -> Floats:
    chances = numeric.chances(sheet, column)
    if (chances > 1).any():
        raise sheet.error(chances > 1, column, "{} is above 1; write a chance as 0.25 or 25%")
    if (idle := (chances > 0) & (efforts == 0)).any():
        raise sheet.error(idle, column, "{} is a chance of a find with no effort; it must be 0")
    return chances


def _curves(
    sheet: Sheet,
    place: Ints,
    efforts: Floats,
    chances: Floats,
    locations: list[str],
    levels: Floats | None,
) -> Curves:
    usable = ~np.isnan(chances) & (efforts > 0) & (place >= 0)
    if not usable.any():
        raise ValueError(f"{sheet.name} gives no risk for any location")
    measured, step = np.unique(efforts[usable], return_inverse=True)
    checks.whole(f"the number of efforts in {sheet.name}", len(measured), 1, checks.MAX_LEVELS - 1)
    if levels is None:
        levels = np.concatenate([[0], measured])
    sums, counts = np.zeros((2, len(locations), len(measured)))
    np.add.at(sums, (place[usable], step), chances[usable])
    np.add.at(counts, (place[usable], step), 1)
    reach = (measured * (counts > 0)).max(axis=1)
    if (lacking := reach < levels[-1] * (1 - 1e-9)).any():
        raise ValueError(
            f"{sheet.name} gives no risk at the greatest effort, {levels[-1]:g}, for "
            f"{listing(np.array(locations)[lacking].tolist())}. Add it, or lower "
            f"{option('effort_levels')}"
        )
    if (counts > 1).any():
        sheet.note("several risks for one location and effort are averaged.")
    if len(measured) > 1 and (not counts.all() or not np.isin(levels[1:], measured).all()):
        sheet.note("between measured efforts, a curve is a straight line.")

    detection, repaired = np.empty((len(locations), len(levels))), []
    for i, known in enumerate(counts > 0):
        curve = sums[i, known] / counts[i, known]
        if (np.diff(curve) < 0).any():
            curve = isotonic_regression(curve, weights=counts[i, known]).x
            repaired.append(locations[i])
        detection[i] = np.interp(levels, [0, *measured[known]], [0, *curve])
    if repaired:
        sheet.note(
            f"{len(repaired):,} curves dip as effort grows, and are repaired by isotonic "
            f"regression: {listing(repaired)}."
        )
    return Curves(levels, detection)
