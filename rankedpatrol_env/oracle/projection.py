"""The feasible patrol nearest to one that is over budget."""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.compiled import kernel, plain
from rankedpatrol_env.oracle.knapsack import knapsack


def project(levels: Ints, costs: Ints, capacity: int) -> bool:
    """`project_each` for one patrol. Returns whether it changed."""
    changed = np.zeros(1)
    project_each(levels[None], costs, capacity, changed)
    return bool(changed[0])


@kernel
def project_each(patrols: Ints, costs: Ints, capacity: int, changed: Floats) -> None:
    """Lower each row, in place, to the nearest patrol that fits. The levels must be in range.

    Nearest is Euclidean, in effort. With even levels, ties cut the later locations. With uneven
    ones they go to the patrol that the knapsack meets first, which depends on nothing else.
    """
    if costs[-1] == len(costs) - 1:
        _shave(plain(patrols), len(costs), capacity, changed)
        return
    for row in range(len(patrols)):
        cost = 0
        for level in patrols[row]:
            cost += costs[level]
        changed[row] = cost > capacity
        if cost > capacity:
            _nearest(patrols[row], costs, capacity)


@kernel
def _shave(patrols: Ints, n_levels: int, capacity: int, changed: Floats) -> None:
    """Even levels: a squared distance is least when the cut is spread evenly, a layer at a time."""
    n, counts = patrols.shape[1], plain(np.empty(n_levels, np.int64))
    for row in range(len(patrols)):
        for level in range(n_levels):
            counts[level] = 0
        excess = -capacity
        for i in range(n):
            excess += patrols[row, i]
            counts[np.uint64(patrols[row, i])] += 1
        changed[row] = excess > 0
        if excess <= 0:
            continue
        standing, layers = n - counts[0], 0
        while standing < excess:
            layers += 1
            excess, standing = excess - standing, standing - counts[layers]
        spared = standing - excess  # The last layer is cut only as far as is needed.
        for i in range(n):
            level = patrols[row, i] - layers
            spared -= level > 0
            patrols[row, i] = max(level - (spared < 0), 0)


@kernel
def _nearest(levels: Ints, costs: Ints, capacity: int) -> None:
    """Uneven levels: a knapsack. It raises no location, as that is both dearer and further."""
    closeness = np.empty((len(levels), len(costs)))
    for i in range(len(levels)):
        for j in range(len(costs)):
            closeness[i, j] = -(float(costs[j] - costs[levels[i]]) ** 2)
    for i, level in enumerate(knapsack(closeness, costs, capacity)):
        levels[i] = level
