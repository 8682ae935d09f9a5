"""CUCB: Chen, Wang and Yuan, "Combinatorial Multi-Armed Bandit" (ICML 2013)."""

import math

import numpy as np

from agents.parts.bandit import ScaledBandit
from rankedpatrol_env.arrays import Ints, Observation


class CUCB(ScaledBandit):
    """Treats each (location, level) as an arm of its own, and maximises Σ_i Γ_i U_ij with

        U_ij = min(1, μ̂_ij + √(3 ln t / 2 n_ij)),   and 1 for an untried arm.

    Regret grows as ln T while the curves stay the same, but in proportion to the N × J arms.
    """

    def act(self, obs: Observation) -> Ints:
        radius = np.sqrt(3 * math.log(self.t) / (2 * np.maximum(self.tally.visits, 1)))
        index = np.minimum(1, self.tally.means() + self.scale * radius)
        return self.best_patrol(self.problem.weights, index)
