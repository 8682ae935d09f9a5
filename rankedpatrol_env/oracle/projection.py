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
        _shave(plain(patrols), capacity, changed)
        return
    for row in range(len(patrols)):
        cost = 0
        for level in patrols[row]:
            cost += costs[level]
        changed[row] = cost > capacity
        if cost > capacity:
            _nearest(patrols[row], costs, capacity)


@kernel
def _shave(patrols: Ints, capacity: int, changed: Floats) -> None:
    """Even levels: a squared distance is least when the cut is spread evenly, a layer at a time."""
    n = patrols.shape[1]
    for row in range(len(patrols)):
        excess, standing, layers = -capacity, 0, 0
        for i in range(n):
            excess += patrols[row, i]
            standing += patrols[row, i] > 0
        changed[row] = excess > 0
        if excess <= 0:
            continue
        while standing < excess:
            excess, standing, layers = excess - standing, 0, layers + 1
            for i in range(n):
                standing += patrols[row, i] > layers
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
