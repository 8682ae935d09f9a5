"""Distances on the ground."""

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import wrapped
from rankedpatrol_env.geometry import METRES_PER_DEGREE


def metres(start: Floats, end: Floats, unit: str) -> Floats:
    """How far east and north the ends lie from their starts."""
    if unit == "metres":
        return end - start
    east, north = (end - start).T
    shrink = np.cos(np.radians((start[:, 1] + end[:, 1]) / 2))
    return np.column_stack([wrapped(east) * shrink, north]) * METRES_PER_DEGREE


def kilometres(start: Floats, end: Floats, unit: str) -> Floats:
    return np.asarray(np.hypot(*metres(start, end, unit).T) / 1000)
