"""The compiled twin of the round in `dynamics.py`. Read that first: this is the same, as loops."""

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.projection import LevelOutOfRangeError, project_each
from rankedpatrol_env.simulation.dynamics import (
    BENEFIT,
    EXPECTED_SNARES,
    OBJECTIVE,
    PRIORITY,
    PROJECTED,
    REGRET,
    REWARD,
    ROUNDING,
    Played,
)
from rankedpatrol_env.support.compiled import kernel
from rankedpatrol_env.support.splitmix import uniform
from rankedpatrol_env.worlds.round import Episodes, ParkArrays, Round
from rankedpatrol_env.worlds.world import World


def play_round(action: Ints, parks: ParkArrays, episodes: Episodes, world: World) -> Played:
    """`dynamics.play_round`. Its kernels work in place, on `action` and `episodes`.

    Each call of a kernel costs a tenth of a step. So the three stages (look up, draw, weigh) share
    one call, unless a method of the world has to run between them.
    """
    (costs, capacity), _, curves, weights, p, density, optimum, _ = parks
    keys, t, snares, regret = episodes.keys, episodes.t, episodes.snares, episodes.total_regret
    results = np.empty((BENEFIT + density.shape[1], len(action)))
    if not (own := world.overridden):
        if not _round_of_the_paper.run(
            action, t, results, curves, costs, capacity, snares, keys, weights, p, density, optimum,
            regret,
        ):  # fmt: skip
            raise LevelOutOfRangeError
        episodes.levels = action
        return results, snares

    usual, state = np.empty(action.shape), episodes.state
    if not _look_up.run(action, usual, t, results, curves, costs, capacity):
        raise LevelOutOfRangeError
    now = Round(parks, episodes, t, action, usual)
    now.chances = chances = world.chances(state, now)
    _draw.run(chances, snares, keys, t)
    worth, paid = world.score(state, now) if "score" in own else (chances, snares)
    now.paid = paid
    best = world.best(state, now)
    _weigh.run(chances, worth, paid, weights, p, density, best, results, regret)
    episodes.levels, episodes.state = action, world.move(state, now)
    return results, paid


@kernel
def _round_of_the_paper(
    levels: Ints,
    t: Ints,
    results: Floats,
    curves: Floats,
    costs: Ints,
    capacity: int,
    snares: NDArray[np.int8],
    keys: Ints,
    weights: Floats,
    p: Floats,
    density: Floats,
    optimum: Floats,
    total_regret: Floats,
) -> bool:
    """The three stages in one call, for a world that overrides nothing."""
    chances = np.empty(levels.shape)
    if not _look_up(levels, chances, t, results, curves, costs, capacity):
        return False
    _draw(chances, snares, keys, t)
    _weigh(chances, chances, snares, weights, p, density, optimum, results, total_regret)
    return True


@kernel
def _look_up(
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
def _draw(chances: Floats, snares: NDArray[np.int8], keys: Ints, t: Ints) -> None:
    """Fill `snares` with the round's finds."""
    n_copies, n = snares.shape
    for c in range(n_copies):
        key, first = keys[c], (t[c] - 1) * n
        for i in range(n):
            snares[c, i] = uniform(key, 0, first + i) < chances[c, i]


@kernel
def _weigh(
    chances: Floats,
    worth: Floats,
    paid: NDArray[np.int8] | Floats,
    weights: Floats,
    priority_weights: Floats,
    density: Floats,
    best: Floats,
    results: Floats,
    total_regret: Floats,
) -> None:
    """Fill in the results of each copy."""
    n_copies, n = worth.shape
    for c in range(n_copies):
        park = c if len(weights) > 1 else 0
        reward = objective = expected = priority = -0.0  # -0.0 + x is x, even if x is -0.0.
        for i in range(n):
            reward += weights[park, i] * paid[c, i]
            objective += weights[park, i] * worth[c, i]
            expected += chances[c, i]
            priority += priority_weights[park, i] * worth[c, i]
        regret = best[c if len(best) > 1 else 0] - objective
        if abs(regret) < ROUNDING * abs(objective):
            regret = 0.0
        results[REWARD, c], results[OBJECTIVE, c], results[REGRET, c] = reward, objective, regret
        results[EXPECTED_SNARES, c], results[PRIORITY, c] = expected, priority
        total_regret[c] += regret
    last = density.shape[1] - 1
    for g in range(0, last + 1, 4):  # Four groups' sums side by side take no longer than one.
        h, k, m = min(g + 1, last), min(g + 2, last), min(g + 3, last)
        for c in range(n_copies):
            park = c if len(weights) > 1 else 0
            first = second = third = fourth = -0.0
            for i in range(n):
                first += density[park, g, i] * worth[c, i]
                second += density[park, h, i] * worth[c, i]
                third += density[park, k, i] * worth[c, i]
                fourth += density[park, m, i] * worth[c, i]
            for group, benefit in ((g, first), (h, second), (k, third), (m, fourth)):
                results[BENEFIT + group, c] = benefit
