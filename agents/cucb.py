"""CUCB: Chen, Wang and Yuan, "Combinatorial Multi-Armed Bandit" (ICML 2013)."""

import math

import numpy as np

from agents.parts.bandit import ScaledBandit
from rankedpatrol_env.arrays import Ints, Observation


class CUCB(ScaledBandit):
    """Treats each (location, level) as an arm of its own, with a Hoeffding bound.

    In round t, let n_ij be an arm's visits, μ̂_ij the share of them with a find, and Γ_i the
    location's weight. The patrol maximises Σ_i Γ_i U_ij for::

        U_ij = min(1, μ̂_ij + √(3 ln t / 2 n_ij)),   and 1 for an untried arm

    Regret grows as ln T with the horizon T while the curves stay the same, but in proportion to the
    N × J arms.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        radius: Multiplies the square root. Below 1 the agent explores less, and 0 is greedy.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def act(self, obs: Observation) -> Ints:
        radius = np.sqrt(3 * math.log(self.t) / (2 * np.maximum(self.tally.visits, 1)))
        index = np.minimum(1, self.tally.means() + self.scale * radius)
        return self.best_patrol(self.problem.weights, index)
