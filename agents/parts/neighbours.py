"""Which locations resemble each other."""

import numpy as np

from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography import planar


def feature_points(problem: Problem) -> Floats | None:
    """The features that have a value, each scaled to its range, or None if there are none.

    A gap counts as the feature's mean.
    """
    if problem.features is None or np.isnan(problem.features).all():
        return None
    features = problem.features[:, ~np.isnan(problem.features).all(axis=0)]
    features = np.where(np.isnan(features), np.nanmean(features, axis=0), features)
    ranges = np.ptp(features, axis=0)
    return np.asarray(features / np.where(ranges > 0, ranges, 1))


def nearest_by_features(problem: Problem, count: int) -> tuple[Ints, Floats]:
    """Each location's `count` nearest others, and their distances as a share of the whole extent.

    Features are used where there are any, and coordinates otherwise.
    """
    points = feature_points(problem)
    if points is None:
        points = planar.plane(problem.coordinates, problem.coordinate_unit)
    if points is None:
        raise ValueError("sharing bounds between locations needs features or coordinates")
    others, distances = nearest(points, count)
    extent = np.linalg.norm(np.nanmax(points, axis=0) - np.nanmin(points, axis=0))
    return others, distances / (extent or 1.0)


def nearest(points: Floats, count: int) -> tuple[Ints, Floats]:
    """(N, count) indices of the nearest other points, and their distances.

    A point with NaN has no neighbours. Places left over hold the point itself, at distance 0.
    """
    from scipy.spatial import KDTree

    count = min(count, len(points) - 1)
    others = np.repeat(np.arange(len(points))[:, None], count, axis=1)
    distances = np.zeros(others.shape)
    known = np.flatnonzero(~np.isnan(points).any(axis=1))
    found = min(count, len(known) - 1)
    if found > 0:
        gaps, rows = map(np.asarray, KDTree(points[known]).query(points[known], k=found + 1))
        # Among points in the same place, a point need not come first in its own list.
        order = np.argsort(known[rows] == known[:, None], axis=1, kind="stable")[:, :found]
        others[known, :found] = known[np.take_along_axis(rows, order, axis=1)]
        distances[known, :found] = np.take_along_axis(gaps, order, axis=1)
    return others, distances
