"""Where each location goes on a map."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem


class Layout(NamedTuple):
    """Locations as squares of side 1, centred on `centres`."""

    centres: Floats
    note: str  # What a reader must know about the arrangement, if anything.

    @property
    def across(self) -> float:
        """The squares that fit along the map's longer side."""
        return float(np.ptp(self.centres, axis=0).max()) + 1

    @classmethod
    def of(cls, park: Park | Problem) -> "Layout":
        places = planar.plane(park.coordinates, park.coordinate_unit)
        if places is None:
            cells = planar.grid(park.n_locations)
            cells[:, 1] = cells[:, 1].max() - cells[:, 1]
            return cls(cells, "No coordinates: locations are in reading order.")
        on_map = ~np.isnan(places[:, 0]) & ~planar.strays(places)
        centres, notes = np.empty_like(places), []
        centres[on_map] = (places[on_map] - places[on_map].min(axis=0)) / _spacing(places[on_map])
        if _gaps(centres[on_map]).min() < 0.7:
            centres[on_map] = _spread_out(centres[on_map])
            notes.append("Close locations are moved apart.")
        if count := int((~on_map).sum()):
            width = max(int(np.ptp(centres[on_map, 0])) + 1, int(count**0.5))
            row, column = np.divmod(np.arange(count), width)
            centres[~on_map] = centres[on_map].min(axis=0) + np.column_stack([column, -2.0 - row])
            notes.append(f"Below the map: {count} with no place, or far off.")
        return cls(centres, " ".join(notes))


def _gaps(places: Floats) -> Floats:
    """From each place to the nearest other."""
    from scipy.spatial import KDTree

    return np.asarray(KDTree(places).query(places, k=2, p=np.inf)[0])[:, 1]


def _spacing(places: Floats) -> float:
    """The side of a square: the usual gap between neighbours, but never too small to see."""
    distinct = np.unique(places, axis=0)
    if len(distinct) < 2:
        return 1.0
    smallest = np.ptp(distinct, axis=0).max() / max(20, 3 * len(distinct) ** 0.5)
    return float(max(np.median(_gaps(distinct)), smallest))


def _spread_out(centres: Floats) -> Floats:
    """Give each location the nearest free cell of a grid, so that none hides another."""
    reach = math.isqrt(len(centres)) // 2 + 1
    steps = sorted(
        itertools.product(range(-reach, reach + 1), repeat=2), key=lambda s: math.hypot(*s)
    )
    tried: dict[tuple[int, int], Iterator[tuple[int, ...]]] = {}
    taken: dict[tuple[int, int], None] = {}
    for x, y in np.rint(centres).astype(np.int64).tolist():
        around = tried.setdefault((x, y), iter(steps))
        taken[next((x + dx, y + dy) for dx, dy in around if (x + dx, y + dy) not in taken)] = None
    return np.array(list(taken), np.float64)
