"""One round, compiled. A single environment is a batch of one, so both run this code."""

import math

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.compiled import kernel
from rankedpatrol_env.oracle.knapsack import knapsack
from rankedpatrol_env.oracle.projection import project

# Columns of a round's results. The benefit of each group follows the last.
REWARD, OBJECTIVE, REGRET, EXPECTED_SNARES, PRIORITY, PROJECTED, BENEFIT = range(7)
# Rows of a park's coefficients. The density of each group follows the last.
WEIGHT, PRIORITY_WEIGHT, DENSITY = range(3)
# Columns of a copy's clock, and of its scores.
ROUND, NOISE_KEY = range(2)
OPTIMUM, TOTAL_REGRET = range(2)
# Entries of the rules. The share of the greatest effort at each level follows the last.
PERIOD, AMPLITUDE, DETERRENCE, RECOVERY, EFFORT_SHARE = range(5)


@kernel
def play(
    levels: Ints,  # (copies, N): the actions on the way in, the executed levels on the way out
    snares: NDArray[np.int8],  # (copies, N), filled
    results: Floats,  # (copies, BENEFIT + G), filled
    clocks: Ints,  # (copies, 2)
    scores: Floats,  # (copies, 2)
    activity: Floats,  # (copies, N)
    curves: Floats,  # (1 or copies, seasons, N, J)
    coefficients: Floats,  # (1 or copies, DENSITY + G, N)
    rules: Floats,
    costs: Ints,
    capacity: int,
    horizon: int,
) -> bool:
    """Play a round in each copy whose episode has not ended.

    Returns False, with nothing changed, if a level is out of range.
    """
    n_copies, n = levels.shape
    wrong = False
    for c in range(n_copies):
        for i in range(n):
            wrong |= (levels[c, i] < 0) | (levels[c, i] >= len(costs))
    if wrong:
        return False

    chances = np.empty(n)
    for c in range(n_copies):
        t, park = clocks[c, ROUND], c if len(curves) > 1 else 0
        if t >= horizon:
            continue
        results[c, PROJECTED] = project(levels[c], costs, capacity)

        if rules[AMPLITUDE] > 0:
            today = curves_of_round(curves[park], rules, t)
            scores[c, OPTIMUM] = optimum(today, coefficients[park, WEIGHT], costs, capacity)
            for i in range(n):
                chances[i] = activity[c, i] * today[i, levels[c, i]]
        else:
            for i in range(n):
                chances[i] = activity[c, i] * curves[park, 0, i, levels[c, i]]

        reward = objective = expected = priority = 0.0
        for i in range(n):
            found = _uniform(clocks[c, NOISE_KEY], t * n + i) < chances[i]
            snares[c, i] = found
            reward += coefficients[park, WEIGHT, i] * found
            objective += coefficients[park, WEIGHT, i] * chances[i]
            expected += chances[i]
            priority += coefficients[park, PRIORITY_WEIGHT, i] * chances[i]
        for g in range(coefficients.shape[1] - DENSITY):
            benefit = 0.0
            for i in range(n):
                benefit += coefficients[park, DENSITY + g, i] * chances[i]
            results[c, BENEFIT + g] = benefit
        regret = scores[c, OPTIMUM] - objective
        if abs(regret) < 1e-14 * abs(objective):  # An equally good patrol, summed another way.
            regret = 0.0
        results[c, REWARD], results[c, OBJECTIVE], results[c, REGRET] = reward, objective, regret
        results[c, EXPECTED_SNARES], results[c, PRIORITY] = expected, priority
        scores[c, TOTAL_REGRET] += regret
        clocks[c, ROUND] = t + 1

        if rules[DETERRENCE] > 0:
            for i in range(n):
                a, scared = activity[c, i], rules[DETERRENCE] * rules[EFFORT_SHARE + levels[c, i]]
                activity[c, i] = a * (1 - scared) + rules[RECOVERY] * (1 - a)
    return True


@kernel
def curves_of_round(seasons: Floats, rules: Floats, t: int) -> Floats:
    """The (N, J) curves after t rounds, between the first season's and the last's."""
    swing = rules[AMPLITUDE] * (1 - math.cos(2 * math.pi * t / rules[PERIOD])) / 2
    _, n, n_levels = seasons.shape
    today = np.empty((n, n_levels))
    for i in range(n):
        for j in range(n_levels):
            today[i, j] = (1 - swing) * seasons[0, i, j] + swing * seasons[-1, i, j]
    return today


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
def _uniform(key: int, position: int) -> float:
    """The number at `position` in the SplitMix64 stream of `key` (Steele, Lea and Flood, 2014).

    Any position can be read directly, so a location's luck in a round depends on nothing that an
    agent does, and a thousand copies need no generator objects.
    """
    z = np.uint64(key) + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53
