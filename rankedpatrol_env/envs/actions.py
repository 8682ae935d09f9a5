"""Other ways to ask for levels: a number for each location, or one patrol from a list."""

import functools
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats, Ints, read_only
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.support import checks
from rankedpatrol_env.worlds.actions import Info, Levels

MAX_PATROLS = 100_000
MAX_ENTRIES = 20_000_000  # Patrols × locations.


class Continuous(Levels):
    """A number for each location, from −1 (the least effort) to 1 (the greatest)."""

    def space(self, problem: Any) -> spaces.Space[Any]:
        return spaces.Box(-1, 1, (problem.n_locations,))

    def read(self, actions: ArrayLike, problem: Any, batch: tuple[int, ...]) -> tuple[Ints, Info]:
        actions = checks.by_label("action", actions, problem.locations)
        return nearest_levels(actions, (*batch, problem.n_locations), problem.effort_levels), {}


CONTINUOUS = Continuous()


def nearest_levels(action: ArrayLike, shape: tuple[int, ...], effort_levels: Floats) -> Ints:
    """Numbers from −1 (the least effort) to 1 (the greatest) as the nearest level indices."""
    values = checks.array("action", action, shape)
    if (abs(values) > 1 + 1e-6).any():
        raise ValueError(
            f"a continuous action must lie between -1 and 1, not {max(values.flat, key=abs):g}"
        )
    effort = effort_levels[0] + (values + 1) / 2 * np.ptp(effort_levels)
    middles = (effort_levels[:-1] + effort_levels[1:]) / 2
    return np.asarray(np.searchsorted(middles, effort), np.int64)


def discrete_space(patrols: Ints) -> spaces.Space[Any]:
    """The space keeps its patrols, so that a saved model records what its actions meant."""
    space = spaces.Discrete(len(patrols))
    vars(space)["patrols"] = patrols
    return space


def patrols_within_budget(problem: Problem) -> Ints:
    """(patrols, N) level indices, in lexicographic order. Too many raise a ValueError."""
    costs, capacity = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
    return _patrols(tuple(costs.tolist()), capacity, problem.n_locations)


@functools.lru_cache(maxsize=2)
def _patrols(costs: tuple[int, ...], capacity: int, n: int) -> Ints:
    limit = min(MAX_PATROLS, MAX_ENTRIES // n)
    # Start from the empty patrol, and extend each patrol that is found by one more location.
    # Only the locations before the last one added are tried, so no patrol is found twice.
    found: list[tuple[dict[int, int], int]] = [({}, 0)]  # The level by location, and the cost.
    for visits, spent in found:
        earlier_locations = range(min(visits, default=n))
        for level in range(1, len(costs)):
            if not earlier_locations or spent + costs[level] > capacity:
                break
            for location in earlier_locations:
                found.append((visits | {location: level}, spent + costs[level]))
            if len(found) > limit:
                raise ValueError(
                    f"more than {limit:,} patrols fit the budget on {n:,} locations with "
                    f"{len(costs)} effort levels, which is too many to list. Use a smaller park, "
                    "as with n_locations=5, effort_levels=3, budget=2, or use ContinuousActions"
                )
    patrols = np.zeros((len(found), n), np.int64)
    for row, (visits, _) in enumerate(found):
        for location, level in visits.items():
            patrols[row, location] = level
    return read_only(patrols[np.lexsort(patrols.T[::-1])])
