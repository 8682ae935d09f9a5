"""Distances on the ground."""

from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography.grid import wrapped
from rankedpatrol_env.geography.planar import METRES_PER_DEGREE


class Ruler(NamedTuple):
    """Measures between points in a park's coordinates."""

    unit: str
    distorted: str | None = None  # The park's projection, if its km are not the ground's.

    @classmethod
    def of(cls, frame: Frame) -> "Ruler":
        """For a park. If its projection distorts distances, a warning says so."""
        if (distorted := frame.distortion()) is None:
            return cls(frame.unit)
        frame.findings.caution(
            f"{distorted}. Effort is measured on the ground, but the park's cells are not the size "
            f"that their names say. To mend that, import the survey again with {option('crs')}."
        )
        return cls(frame.unit, frame.crs)

    def metres(self, start: Floats, end: Floats) -> Floats:
        """How far east and north the ends lie from their starts."""
        if self.distorted is not None:
            start, end = (
                projections.transformed(xy, self.distorted, projections.DEGREES)
                for xy in (start, end)
            )
        elif self.unit == "metres":
            return end - start
        east, north = (end - start).T
        shrink = np.cos(np.radians((start[:, 1] + end[:, 1]) / 2))
        return np.column_stack([wrapped(east) * shrink, north]) * METRES_PER_DEGREE

    def kilometres(self, start: Floats, end: Floats) -> Floats:
        return np.asarray(np.hypot(*self.metres(start, end).T) / 1000)
