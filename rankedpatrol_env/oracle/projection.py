"""The feasible patrol nearest to one that is over budget, in NumPy and as kernels.

Nearest is Euclidean, in effort. With even levels, that spreads the cut evenly: every location loses
one level, then another, until the patrol fits, and the last cut spares the earlier locations. With
uneven levels it is a knapsack, and a tie goes to the patrol that the search meets first.
"""

import functools

import numpy as np

from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.oracle.knapsack import knapsack
from rankedpatrol_env.support.compiled import kernel


class LevelOutOfRangeError(ValueError):
    """A level index is negative, or past the last effort level."""


def within_budget(patrols: Ints, costs: Ints, capacity: int) -> tuple[Ints, Bools | bool]:
    """The nearest patrol that fits for each row of level indices, and whether the row changed."""
    n_levels, unsigned = len(costs), patrols.view(np.uint64)  # Unsigned, a negative level is huge.
    if unsigned.item(unsigned.argmax()) >= n_levels:  # On one patrol, `max` takes twice as long.
        raise LevelOutOfRangeError
    if costs[-1] == n_levels - 1:
        return (_cut_one if len(patrols) == 1 else _cut_many)(patrols, n_levels, capacity)
    nearest, over = patrols.copy(), costs[patrols].sum(axis=1) > capacity
    for row in np.flatnonzero(over):
        _nearest(nearest[row], costs, capacity)
    return nearest, over


def _cut_one(patrol: Ints, n_levels: int, capacity: int) -> tuple[Ints, bool]:
    """Even levels, one patrol. A location at level j holds a pile of j units of effort.

    List all the units from the most deeply buried to the tops of the piles, and keep as many as the
    budget allows. The patrol (3, 1) lists locations 0, 0, 0, 1, so a budget of 3 keeps (3, 0).
    """
    depths, locations = _possible_units(n_levels, patrol.size)
    units = locations[patrol > depths]
    return np.bincount(units[:capacity], minlength=patrol.size)[None], len(units) > capacity


@functools.lru_cache(maxsize=8)
def _possible_units(n_levels: int, n: int) -> tuple[Ints, Ints]:
    """Each possible unit's depth below the top of its pile, deepest first, and its location."""
    depths, locations = np.indices((n_levels - 1, n))
    return depths[::-1].copy(), locations


def _cut_many(patrols: Ints, n_levels: int, capacity: int) -> tuple[Ints, Bools]:
    """Even levels, a batch. Each row's cut is found from its count of locations at each level."""
    rows = np.arange(len(patrols))
    bins = (rows[:, None] * n_levels + patrols).ravel()
    counts = np.bincount(bins, minlength=len(rows) * n_levels).reshape(-1, n_levels)
    above = patrols.shape[1] - counts.cumsum(axis=1)  # [row, k]: the locations above level k.
    cost = above[:, ::-1].cumsum(axis=1)[:, ::-1]  # [row, k]: once every location loses k levels.
    cut = (cost <= capacity).argmax(axis=1)
    spare = np.where(cut > 0, capacity - cost[rows, cut], 0)
    lowered = patrols - cut[:, None]
    spared = (lowered >= 0).cumsum(axis=1) <= spare[:, None]
    return np.maximum(lowered + spared, 0), cut > 0


def project(levels: Ints, costs: Ints, capacity: int) -> bool:
    """Lower one patrol, in place, to the nearest that fits. Returns whether it changed."""
    levels[:], changed = within_budget(levels[None], costs, capacity)
    return bool(changed)


@kernel
def project_each(patrols: Ints, costs: Ints, capacity: int, changed: Floats) -> None:
    """The twin of `within_budget`. It lowers each row in place. The levels must be in range."""
    if costs[-1] == len(costs) - 1:
        _shave(patrols, len(costs), capacity, changed)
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
    """Even levels: cut one layer of levels at a time."""
    n, counts = patrols.shape[1], np.empty(n_levels, np.int64)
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
