"""The plane that the page's maps are drawn in: metres east and north of the first location."""

import numpy as np

from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar
from rankedpatrol_env.geography.grid import wrapped


class Plane:
    """For a park whose locations all have coordinates in a known unit."""

    def __init__(self, park: Park) -> None:
        assert park.coordinates is not None
        known, self._in_degrees = park.coordinates, park.coordinate_unit == "degrees"
        self._origin = known[0]
        self._scale = planar.metres_per_degree(known) if self._in_degrees else np.ones(2)
        centres = self.points(known)
        if park.grid is not None:
            sides = park.grid.sides(park.grid.cells(known)) * self._scale
        else:
            side = np.ptp(centres, axis=0).max() / max(15, 3 * len(known) ** 0.5)
            sides = np.full(known.shape, side or 100)
        self.cells: Floats = np.hstack([centres, sides.round(1)])  # x, y, width and height.
        self.outlines = [
            (name, [self.points(np.array(line)).tolist() for line in lines])
            for name, lines in park.outlines
        ]

    def points(self, xy: Floats) -> Floats:
        east, north = (xy - self._origin).T
        offsets = np.column_stack([wrapped(east) if self._in_degrees else east, north])
        return np.asarray(offsets * self._scale).round(1)
