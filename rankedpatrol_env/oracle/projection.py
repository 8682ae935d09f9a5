"""The feasible patrol nearest to one that is over budget."""

import numpy as np

from rankedpatrol_env.arrays import Ints
from rankedpatrol_env.compiled import kernel
from rankedpatrol_env.oracle.knapsack import knapsack


@kernel
def project(levels: Ints, costs: Ints, capacity: int) -> bool:
    """Lower `levels` in place to the nearest patrol that fits. Returns whether they changed.

    Nearest is Euclidean, in effort. With even levels, ties cut the later locations. With uneven
    ones they go to the patrol that the knapsack meets first, which depends on nothing else.
    """
    excess = -capacity
    for i in range(len(levels)):
        excess += costs[levels[i]]
    if excess <= 0:
        return False
    if costs[-1] == len(costs) - 1:
        _shave(levels, excess)
    else:
        _nearest(levels, costs, capacity)
    return True


@kernel
def _shave(levels: Ints, excess: int) -> None:
    """Even levels: a squared distance is least when the cut is spread evenly, a layer at a time."""
    while True:
        standing = 0
        for i in range(len(levels)):
            standing += levels[i] > 0
        if standing >= excess:
            break
        for i in range(len(levels)):
            levels[i] -= levels[i] > 0
        excess -= standing
    for i in range(len(levels) - 1, -1, -1):
        cut = (levels[i] > 0) & (excess > 0)
        levels[i] -= cut
        excess -= cut


@kernel
def _nearest(levels: Ints, costs: Ints, capacity: int) -> None:
    """Uneven levels: a knapsack. It raises no location, as that is both dearer and further."""
    closeness = np.empty((len(levels), len(costs)))
    for i in range(len(levels)):
        for j in range(len(costs)):
            closeness[i, j] = -(float(costs[j] - costs[levels[i]]) ** 2)
    for i, level in enumerate(knapsack(closeness, costs, capacity)):
        levels[i] = level
