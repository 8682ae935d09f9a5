"""Points that are not to be believed: placeholders for no GPS fix, and points far from the rest."""

import numpy as np

from rankedpatrol.analyst.tables import placeholders
from rankedpatrol_env.arrays import Bools, Floats
from rankedpatrol_env.geography import planar

# A placeholder this far from every other point is no real place, however large the park is.
FAR_IN_DEGREES, FAR_IN_METRES = 0.5, 50_000


def missing(xy: Floats, in_degrees: bool, park: Floats | None = None) -> Bools:
    """The points with a placeholder, such as 0 or −999, in one coordinate or both.

    Such a point is real if it lies among the `park`'s points, or by default among the other
    points. An example is the corner (0, 0) of a plot's own grid.
    """
    marked = placeholders.in_coordinates(xy)
    if not marked.any():
        return np.zeros(len(xy), np.bool_)
    known, rounded = ~np.isnan(xy).any(axis=1), xy.round(6)
    both = marked.all(axis=1) & (rounded[:, 0] == rounded[:, 1])
    found = np.zeros(len(xy), np.bool_)
    others = xy[known & ~both] if park is None else park
    for value in np.unique(rounded[both, 0]):
        found[both & (rounded[:, 0] == value)] = _is_apart(value, others, in_degrees)

    marked &= rounded != -1  # One coordinate of −1 is too common among real points.
    if in_degrees:
        found |= (marked & (abs(xy) > 360)).any(axis=1) & (marked | (abs(xy) <= 360)).all(axis=1)
    others = xy[known & ~found & ~marked.any(axis=1)] if park is None else park
    if len(others):
        beyond = np.maximum(others.min(axis=0) - xy, xy - others.max(axis=0))
        margin = max(5 * _extent(others), FAR_IN_DEGREES if in_degrees else 500)
        if park is not None:  # A survey may be scattered over a country, and a patrol is not.
            margin = min(margin, FAR_IN_DEGREES if in_degrees else FAR_IN_METRES)
        found |= (marked & (beyond > margin)).any(axis=1)
    return found


def _is_apart(value: float, others: Floats, in_degrees: bool) -> bool:
    """Whether the point (value, value) lies apart from the others."""
    at_sea = in_degrees and value != -1
    if not len(others):
        return at_sea
    gap, extent = np.hypot(*(others - value).T).min(), _extent(others)
    if gap > (FAR_IN_DEGREES if at_sea else FAR_IN_METRES):
        return True
    return bool(gap > 5 * extent and (extent > 0 or gap > 1000))


def _extent(xy: Floats) -> float:
    return float(np.hypot(*np.ptp(xy, axis=0)))


def far_off(xy: Floats, unit: str | None) -> Bools:
    """Ten times further from the middle than most distinct points are."""
    flat = planar.plane(xy, unit)
    assert flat is not None
    known = flat[~np.isnan(flat[:, 0])]
    distinct = np.unique(known[:: 1 + len(known) // 100_000], axis=0)
    if len(distinct) < 3:
        return np.zeros(len(xy), np.bool_)
    middle = np.median(distinct, axis=0)
    usual = np.quantile(np.hypot(*(distinct - middle).T), 0.7, method="lower")
    return np.asarray(np.hypot(*(flat - middle).T) > max(10 * usual, 2000 if unit else 0))
