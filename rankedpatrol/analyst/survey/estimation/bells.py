"""Gaussian kernels, here called bells, from the width of one location to that of the park."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.spatial import KDTree

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography import planar

NARROWEST = 0.7  # Of the usual distance from a location to its nearest neighbour.
WIDEST = 1 / 3  # Of the distance across the park.
MAX_BELLS = 10
STEP = 0.85  # Of a bell's width: the distance between the nodes of its lattice.
AROUND = np.add.outer(np.arange(-2, 3), 1j * np.arange(-2, 3)).ravel()  # 5 × 5 nodes.


class Bell:
    """K[i, j] = exp(−d² / 2 width²) for locations that lie d apart, to within 0.02.

    K would not fit in memory for a large park. But a bell is two narrower bells, one after the
    other, so K = R Rᵀ, where R leads from each location to the 25 nearest nodes of a lattice.
    A location with no known place has no neighbour.
    """

    def __init__(self, places: Floats, width: float) -> None:
        self.width = width
        x, y = ((places - np.nanmin(places, axis=0)) / (STEP * width)).T
        points = x + 1j * y
        unplaced = np.isnan(points)
        points[unplaced] = -10.0 * np.arange(1, unplaced.sum() + 1)
        nodes = points.round()[:, None] + AROUND
        heights = np.exp(-((STEP * abs(nodes - points[:, None])) ** 2))
        heights /= np.linalg.norm(heights, axis=1, keepdims=True)
        starts = np.arange(len(points) + 1, dtype=np.int32) * len(AROUND)
        columns = pd.factorize(nodes.ravel())[0].astype(np.int32)
        self._root = sparse.csr_array((heights.ravel(), columns, starts))

    def sums(self, values: Floats, at: Ints | None = None) -> Floats:
        """K @ values, at these locations or at all."""
        rows = self._root if at is None else self._root[at]
        return np.asarray(rows @ (self._root.T @ values))


def bells(places: Floats | None) -> list[Bell]:
    """Each is twice as wide as the one before. A park with under three places has none."""
    if places is None:
        return []
    known = np.unique(places[~np.isnan(places[:, 0]) & ~planar.strays(places)], axis=0)
    if len(known) < 3:
        return []
    widest = WIDEST * np.hypot(*np.ptp(known, axis=0))
    spacing = np.median(KDTree(known).query(known, [2])[0])
    widths = max(NARROWEST * spacing, widest / 2**MAX_BELLS) * 2.0 ** np.arange(MAX_BELLS)
    return [Bell(places, float(width)) for width in widths if width <= max(widest, widths[0])]
