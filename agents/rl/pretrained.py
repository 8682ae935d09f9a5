"""PPO trained across many parks, and scored on parks that it has not seen."""

import math
from typing import Any

import numpy as np

from agents.parts.bandit import Bandit
from agents.rl.features import Bands
from agents.rl.network import SHIPPED, Network
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Ints, Observation
from rankedpatrol_env.support.files import PathLike


class PretrainedPPO(Bandit):
    """One small network reads each location's tally and answers with an index for its levels.

    With Γ_i the weight of location i, the patrol maximises Σ_i Γ_i index_ij through the same oracle
    as the bandits'. In play it sees only what they see, and needs no torch. In training it was
    rewarded from the simulator's true curves, on `synthetic` and `landscape` parks, so it knows
    those families as no bandit does.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
        weights: The path of a file from `rankedpatrol train --kind pretrained`, or another agent's
            `network`. By default, the weights that come with the package.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        weights: PathLike | Network = SHIPPED,
        **options: Any,
    ) -> None:
        super().__init__(problem, seed, **options)
        self.network = weights if isinstance(weights, Network) else Network.load(weights)
        self._bands = Bands(problem.effort_levels)
        self._load = problem.budget / (problem.n_locations * problem.effort_levels[-1])

    def act(self, obs: Observation) -> Ints:
        tally, weights = self.tally, self.problem.weights
        features = self._bands.features(
            tally.visits, tally.finds, weights, self._load, self.rounds_left()
        )
        answer = self.network.forward(features)
        spread = math.exp(self.network.training["log_std"])  # It draws, as it did in training.
        answer += spread * self.rng.standard_normal(answer.shape, np.float32)
        return self.best_patrol(weights, self._bands.index(features, answer))
