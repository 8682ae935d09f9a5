"""Spreading each location's animals over its neighbours."""

import numpy as np

from rankedpatrol.analyst.geo import grid
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar

REACH = 3  # Smoothing stops at this many times its distance.
MAX_PAIRS = 5 * 10**8  # A pair is a location with animals, and one that they are spread to.


def smoothed(counts: Floats, sites: Locations, over: float | str, findings: Findings) -> Floats:
    """Spread each location's animals over a bell whose standard deviation is the distance."""
    from scipy.spatial import KDTree

    distance, unit = grid.length("smooth", over, sites.unit, "auto, or a length")
    places = planar.plane(sites.coordinates, sites.unit)
    if places is None or sites.unit is None:
        raise ValueError(f"{option('smooth')} needs coordinates in a known unit")
    distance *= planar.METRES_PER_DEGREE if unit == "degrees" else 1
    findings.notes.append(
        f"Each sighting is spread over a bell with a standard deviation of {distance:,.6g} m."
    )
    placed = ~np.isnan(places[:, 0])
    spread, targets = np.where(placed, 0, counts), np.flatnonzero(placed)
    tree, sources = KDTree(places[placed]), np.flatnonzero(placed & counts.any(axis=0))
    some = places[sources[:: 1 + len(sources) // 100]]
    reached = tree.query_ball_point(some, REACH * distance, return_length=True)
    if len(some) and reached.mean() * len(sources) > MAX_PAIRS:
        raise ValueError(
            f"{option('smooth', over)} would spread every sighting over too many cells. Choose a "
            f"shorter distance, or a larger {option('cell_size')}"
        )
    for source in sources:
        near = targets[tree.query_ball_point(places[source], REACH * distance)]
        bell = np.exp(-((places[near] - places[source]) ** 2).sum(axis=1) / (2 * distance**2))
        spread[:, near] += counts[:, source, None] * bell / bell.sum()
    if len(targets) > 1 and len(sources):
        nearest = np.min(tree.query(places[sources], [2])[0])
        _check_reach(over, distance, nearest, np.hypot(*np.ptp(places[placed], axis=0)), findings)
    return spread


def _check_reach(
    over: float | str, distance: float, nearest: float, width: float, findings: Findings
) -> None:
    given = option("smooth", over)
    if nearest > REACH * distance:
        findings.caution(
            f"{given} is {distance:,.6g} m, which reaches no other location. For km, write as in "
            "2km."
        )
    elif distance > width:
        findings.caution(
            f"{given} is wider than the park, so all locations get much the same share."
        )
