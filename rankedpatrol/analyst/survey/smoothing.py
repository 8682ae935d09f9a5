"""Spreading each location's animals over its neighbours."""

import numpy as np

from rankedpatrol.analyst.geo import grid
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import geometry
from rankedpatrol_env.arrays import Floats

REACH = 3  # Smoothing stops at this many times its distance.


def smoothed(
    counts: Floats, coordinates: Floats | None, unit: str | None, over: float | str
) -> Floats:
    """Spread each location's animals over a bell whose standard deviation is the distance."""
    from scipy.spatial import KDTree

    distance, given = grid.length("smooth", over)
    places = geometry.plane(coordinates, unit)
    if places is None or unit is None:
        raise ValueError(f"{option('smooth')} needs coordinates in a known unit")
    distance *= geometry.METRES_PER_DEGREE if given == "degrees" else 1
    placed = ~np.isnan(places[:, 0])
    spread, targets = np.where(placed, 0, counts), np.flatnonzero(placed)
    tree = KDTree(places[placed])
    for source in np.flatnonzero(placed & counts.any(axis=0)):
        near = targets[tree.query_ball_point(places[source], REACH * distance)]
        bell = np.exp(-((places[near] - places[source]) ** 2).sum(axis=1) / (2 * distance**2))
        spread[:, near] += counts[:, source, None] * bell / bell.sum()
    return spread
