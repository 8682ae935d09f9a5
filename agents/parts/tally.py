"""How often each (location, level) was tried, and how often it found a snare."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env import Problem, checks
from rankedpatrol_env.arrays import Floats, Observation
from rankedpatrol_env.compiled import kernel, plain

NATIVE = "blq"  # The integers that environments give. Any other type is converted first.


class Tally:
    """The paper's n(i, ψ_j) and reward(i, ψ_j), as the (N, J) arrays `visits` and `finds`.

    With a `discount` below 1, both shrink by that factor each round, so old rounds are forgotten.
    """

    def __init__(self, problem: Problem, discount: float = 1.0) -> None:
        self.discount = checks.number("discount", discount, 0, 1)
        self.memory = math.inf if discount == 1 else 1 / (1 - discount)  # In rounds.
        self.visits = np.zeros((problem.n_locations, problem.n_levels))
        self.finds = np.zeros_like(self.visits)
        self.rounds = 0

    def add(self, obs: Observation) -> None:
        if isinstance(obs, np.ndarray):
            raise ValueError('this agent reads the default observation="dict", and not an array')
        levels, snares = np.asarray(obs["levels"]), np.asarray(obs["snares"])
        if not (
            levels.shape == snares.shape == self.visits.shape[:1]
            and levels.dtype.char in NATIVE
            and snares.dtype.char in NATIVE
            and _count(self.visits, self.finds, levels, snares, self.discount)
        ):
            n, n_levels = self.visits.shape
            levels = checks.indices('obs["levels"]', levels, (n,), n_levels)
            snares = checks.indices('obs["snares"]', snares, (n,), 2)
            _count(self.visits, self.finds, levels, snares, self.discount)
        self.rounds += 1

    def means(self) -> Floats:
        """μ̂: the share of visits that found a snare, and 1 for a level that is untried.

        Under a discount, a level that fades below one visit drifts back to untried.
        """
        return 1 - (self.visits - self.finds) / np.maximum(self.visits, 1)


@kernel
def _count(
    visits: Floats, finds: Floats, levels: NDArray[Any], snares: NDArray[Any], discount: float
) -> bool:
    """Add one round. Returns False, with nothing changed, if it is no valid observation."""
    n, n_levels = visits.shape
    visits, finds, levels, snares = plain(visits), plain(finds), plain(levels), plain(snares)
    for i in range(n):
        if not (0 <= levels[i] < n_levels and 0 <= snares[i] <= 1):
            return False
    for i in range(n):
        if discount < 1:
            for j in range(n_levels):
                visits[i, j] *= discount
                finds[i, j] *= discount
        visits[i, levels[i]] += 1
        finds[i, levels[i]] += snares[i]
    return True
