"""The middle of a location that was surveyed at several points."""

import numpy as np

from rankedpatrol.analyst.geo.coordinates import Points
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography import planar


def of_points(points: Points, owner: Ints, count: int) -> tuple[Floats, Floats]:
    """The middle of each owner's points, NaN if it has none, and how far they reach from it.

    A point that lies far off does not move an owner that has others.
    """
    known = ~np.isnan(points.xy[:, 0]) & (owner >= 0)
    known &= ~(points.far & np.isin(owner, owner[known & ~points.far]))
    xy, owner = points.xy[known], owner[known]
    one = np.full((count, 2), np.nan)
    one[owner] = xy
    offsets = xy - one[owner]  # Averaging these keeps a repeated point exactly as it was.
    scale = np.ones(2)
    if points.unit == "degrees" and len(xy):
        offsets[:, 0] -= 360 * np.round(offsets[:, 0] / 360)  # 179.9 and −179.9 are neighbours.
        scale = planar.metres_per_degree(xy)
    sums = np.column_stack([np.bincount(owner, offset, count) for offset in offsets.T])
    shift = sums / np.maximum(1, np.bincount(owner, minlength=count))[:, None]
    reach = np.zeros(count)
    np.maximum.at(reach, owner, np.hypot(*((offsets - shift[owner]) * scale).T))
    middle = one + shift
    if points.unit == "degrees":
        middle[:, 0] -= (
            360 * np.sign(one[:, 0]) * ((abs(middle[:, 0]) > 180) & (abs(one[:, 0]) <= 180))
        )
    return middle, reach
