"""The steps of a round that all worlds share. A single environment is a batch of one."""

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.compiled import kernel, plain
from rankedpatrol_env.oracle.knapsack import knapsack
from rankedpatrol_env.oracle.projection import project_each

# Rows of a round's results, with a column for each copy. The benefit of each group follows.
REWARD, OBJECTIVE, REGRET, EXPECTED_SNARES, PRIORITY, PROJECTED, BENEFIT = range(7)
# Rows of a park's coefficients. The density of each group follows the last.
WEIGHT, PRIORITY_WEIGHT, DENSITY = range(3)
# The constants of SplitMix64 (Steele, Lea and Flood, 2014).
STEP, MIX, REMIX = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


@kernel
def patrol(
    levels: Ints,
    usual: Floats,
    t: Ints,
    results: Floats,
    curves: Floats,
    costs: Ints,
    capacity: int,
) -> bool:
    """Begin a round: bring `levels` within the budget, and look up their `usual` chances.

    Returns False, with nothing changed, if a level is out of range.
    """
    flat, wrong = levels.ravel(), False
    for k in range(len(flat)):
        wrong |= (flat[k] < 0) | (flat[k] >= len(costs))
    if wrong:
        return False
    project_each(levels, costs, capacity, results[PROJECTED])
    for c in range(len(levels)):
        t[c] += 1
        park = c if len(curves) > 1 else 0
        for i in range(levels.shape[1]):
            usual[c, i] = curves[park, i, np.uint64(levels[c, i])]
    return True


@kernel
def _uniform(key: int, stream: int, position: int) -> float:
    """The number at a position, from 0, in one of a key's SplitMix64 streams.

    Any position can be read directly, so a location's luck in a round depends on nothing that an
    agent does, and a thousand copies need no generator objects.
    """
    z = np.uint64(key) + np.uint64(stream) * MIX + np.uint64(position + 1) * STEP
    z = (z ^ (z >> np.uint64(30))) * MIX
    z = (z ^ (z >> np.uint64(27))) * REMIX
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def uniforms(numbers: Floats, keys: Ints, t: Ints, stream: int) -> None:
    """Fill in round t's numbers, one a location. Stream 0 is that of the finds."""
    n_copies, n = numbers.shape
    for c in range(n_copies):
        key, first = keys[c], (t[c] - 1) * n
        for i in range(n):
            numbers[c, i] = _uniform(key, stream, first + i)


@kernel
def search(chances: Floats, snares: NDArray[np.int8], keys: Ints, t: Ints) -> None:
    """Fill `snares` with the round's finds."""
    n_copies, n = snares.shape
    for c in range(n_copies):
        key, first = keys[c], (t[c] - 1) * n
        for i in range(n):
            snares[c, i] = _uniform(key, 0, first + i) < chances[c, i]


@kernel
def add_up(
    chances: Floats,
    worth: Floats,
    paid: NDArray[np.int8] | Floats,
    coefficients: Floats,
    best: Floats,
    results: Floats,
    total_regret: Floats,
) -> None:
    """Equations 1, 2, 5 and 7 for each copy, with `worth` in the place of μ."""
    chances, worth, paid, rows = plain(chances), plain(worth), plain(paid), plain(coefficients)
    n_copies, n = worth.shape
    for c in range(n_copies):
        park = c if len(rows) > 1 else 0
        reward = objective = expected = priority = 0.0
        for i in range(n):
            reward += rows[park, WEIGHT, i] * paid[c, i]
            objective += rows[park, WEIGHT, i] * worth[c, i]
            expected += chances[c, i]
            priority += rows[park, PRIORITY_WEIGHT, i] * worth[c, i]
        regret = best[c] - objective
        if abs(regret) < 1e-14 * abs(objective):  # An equally good patrol, summed another way.
            regret = 0.0
        results[REWARD, c], results[OBJECTIVE, c], results[REGRET, c] = reward, objective, regret
        results[EXPECTED_SNARES, c], results[PRIORITY, c] = expected, priority
        total_regret[c] += regret
    last = rows.shape[1] - 1
    for g in range(DENSITY, last + 1, 4):  # Four sums side by side take no longer than one.
        h, k, m = min(g + 1, last), min(g + 2, last), min(g + 3, last)
        for c in range(n_copies):
            park = c if len(rows) > 1 else 0
            first = second = third = fourth = 0.0
            for i in range(n):
                first += rows[park, g, i] * worth[c, i]
                second += rows[park, h, i] * worth[c, i]
                third += rows[park, k, i] * worth[c, i]
                fourth += rows[park, m, i] * worth[c, i]
            for row, benefit in ((g, first), (h, second), (k, third), (m, fourth)):
                results[BENEFIT - DENSITY + row, c] = benefit


@kernel
def settle(
    chances: Floats,
    snares: NDArray[np.int8],
    keys: Ints,
    t: Ints,
    coefficients: Floats,
    best: Floats,
    results: Floats,
    total_regret: Floats,
) -> None:
    """`search` and `add_up` in one call, for a world that is scored as in the paper."""
    search(chances, snares, keys, t)
    add_up(chances, chances, snares, coefficients, best, results, total_regret)


@kernel
def optimum(curves: Floats, weights: Floats, costs: Ints, capacity: int) -> float:
    """The best feasible objective."""
    values = np.empty(curves.shape)
    for i in range(curves.shape[0]):
        for j in range(curves.shape[1]):
            values[i, j] = weights[i] * curves[i, j]
    total = 0.0
    for i, level in enumerate(knapsack(values, costs, capacity)):
        total += values[i, level]
    return total


@kernel
def optima(curves: Floats, weights: Floats, costs: Ints, capacity: int) -> Floats:
    best = np.empty(len(curves))
    for park in range(len(curves)):
        best[park] = optimum(curves[park], weights[park], costs, capacity)
    return best
