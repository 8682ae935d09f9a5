"""The base of the agents that count their finds and hand an index to an oracle."""

from typing import Any

import numpy as np

from agents.agent import Agent
from agents.parts.oracles import checked_oracle
from agents.parts.tally import Tally
from rankedpatrol_env import Problem, RoutesProblem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.oracle import METHODS
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.support import checks


class Bandit(Agent):
    """A base class that counts visits and finds, and turns an index into the best patrol.

    An index is a value for each (location, level), such as an upper confidence bound. A subclass
    writes only `act`: it works out an index from `tally`, and returns `best_patrol` of it.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
        discount: The share of its evidence, from 0 to 1, that the agent keeps each round.

    Attributes:
        tally: The `Tally` of visits and finds, which `observe` keeps up to date.
        planned_with: The weights and the index of the latest `best_patrol`, or None before it.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        oracle: str = "knapsack",
        discount: float = 1.0,
    ) -> None:
        super().__init__(problem, seed)
        self.oracle = checked_oracle(oracle, problem)
        self.tally = Tally(problem, discount)
        self._budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
        self._no_effort = problem.effort_levels[0] == 0
        self.planned_with: tuple[Floats, Floats] | None = None  # The last weights and index.
        self._last_round: int | None = None

    @property
    def t(self) -> int:
        """The number of the coming round, from 1."""
        return self.tally.rounds + 1

    def rounds_left(self) -> int:
        """The number of rounds after the coming one, for use in `act`.

        The horizon counts from the first call, so a `warm_start` before it uses none of the
        horizon.
        """
        if self._last_round is None:
            self._last_round = self.tally.rounds + self.problem.horizon
        return max(self._last_round - self.t, 0)

    def rounds_to_profit(self) -> float:
        """The rounds in which new evidence can be used: `rounds_left()`, at most `tally.memory`."""
        return min(self.rounds_left(), self.tally.memory)

    def observe(self, obs: Observation, reward: float) -> None:
        self.tally.add(obs)

    def best_patrol(self, weights: Floats, index: Floats) -> Ints:
        """The patrol that maximises Σ_i weights_i index_ij within the budget.

        Zero effort is worth nothing, whatever its index.

        Args:
            weights: The (N,) weights of the locations, such as `problem.weights`.
            index: The (N, J) values of each location at each level. A single row applies to all.

        Returns:
            A level index for each location. If the problem has routes, the moves that the route
            oracle finds for the same values.
        """
        shape = self.tally.visits.shape
        if getattr(index, "shape", None) != shape or getattr(weights, "shape", None) != shape[:1]:
            _check_shapes(np.shape(weights), np.shape(index), *shape)
            weights, index = np.asarray(weights), np.broadcast_to(index, shape).copy()
        values = weights[:, None] * index
        if self._no_effort:
            values[:, 0] = 0
        self.planned_with = weights, index
        if isinstance(self.problem, RoutesProblem):
            return self.problem.best_moves(values)
        return METHODS[self.oracle](values, *self._budget)


class ScaledBandit(Bandit):
    """A bandit whose textbook width of exploration is multiplied by `radius`."""

    def __init__(
        self, problem: Problem, seed: int | None = None, *, radius: float = 1.0, **options: Any
    ) -> None:
        super().__init__(problem, seed, **options)
        self.scale = checks.number("radius", radius, 0, 1e6)


def _check_shapes(weights: tuple[int, ...], index: tuple[int, ...], n: int, n_levels: int) -> None:
    """One row of the index may serve every location, unless it could be taken for a column."""
    if weights not in ((n,), (1,)):
        raise ValueError(f"weights must have shape ({n},), one for each location, not {weights}")
    if index not in ((n, n_levels), (1, n_levels)) and (index != (n_levels,) or n == n_levels):
        raise ValueError(
            f"the index must have shape ({n}, {n_levels}), a value for each location and effort "
            f"level, not {index}"
        )
