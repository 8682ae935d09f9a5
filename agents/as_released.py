"""The paper's two baselines as its authors' released program runs them. See docs/paper.md."""

import math

import numpy as np

from agents.parts.confidence import LipschitzBandit
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation


class _ReleasedBaseline(LipschitzBandit):
    """The radius is |Γ_i| √(3 ln T / 2(n + 1)), which is not the one that RankedCUCB gets."""

    def __init__(
        self, problem: Problem, seed: int | None = None, *, oracle: str = "knapsack"
    ) -> None:
        super().__init__(problem, seed, oracle=oracle)

    def radius(self) -> Floats:
        spread = np.sqrt(3 * math.log(self.problem.horizon) / (2 * (self.tally.visits + 1)))
        return np.asarray(abs(self.problem.weights)[:, None] * spread)


class LIZARDAsReleased(_ReleasedBaseline):
    """LIZARD, into which the radius leaks Γ."""

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(self.problem.location_weights, self.ucb())


class NaiveRankAsReleased(_ReleasedBaseline):
    """NaiveRank with weights −p, which favour the least vulnerable groups."""

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(-self.problem.priority_weights, self.ucb())
