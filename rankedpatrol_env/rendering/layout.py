"""Where each location goes on a map."""

from typing import NamedTuple

import numpy as np

from rankedpatrol_env import geometry
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem


class Layout(NamedTuple):
    """Locations as squares of side 1, centred on `centres`."""

    centres: Floats
    note: str  # What a reader must know about the arrangement, if anything.

    @classmethod
    def of(cls, park: Park | Problem) -> "Layout":
        places = geometry.plane(park.coordinates, park.coordinate_unit)
        if places is None:
            cells = geometry.grid(park.n_locations)
            cells[:, 1] = cells[:, 1].max() - cells[:, 1]
            return cls(cells, "No coordinates: locations are in reading order.")
        known = ~np.isnan(places[:, 0])
        centres = (places - places[known].min(axis=0)) / _spacing(places[known])
        if known.all():
            return cls(centres, "")
        count = int((~known).sum())
        width = max(int(centres[known, 0].max()) + 1, int(count**0.5))
        row, column = np.divmod(np.arange(count), width)
        centres[~known] = np.column_stack([column, -2.0 - row])
        return cls(centres, f"Locations with no coordinates ({count}) are below the map.")


def _spacing(places: Floats) -> float:
    """The side of a square: the usual gap between neighbours, but never too small to see."""
    from scipy.spatial import KDTree

    distinct = np.unique(places, axis=0)
    if len(distinct) < 2:
        return 1.0
    gaps = np.asarray(KDTree(distinct).query(distinct, k=2, p=np.inf)[0])[:, 1]
    smallest = np.ptp(distinct, axis=0).max() / max(30, 3 * len(distinct) ** 0.5)
    return float(max(np.quantile(gaps, 0.25), smallest))
