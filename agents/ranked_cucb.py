"""RankedCUCB: Algorithm 1 of Xu, Biswas, Fang and Tambe (IJCAI 2022)."""

from agents.parts.confidence import LipschitzBandit
from rankedpatrol_env.arrays import Ints, Observation


class RankedCUCB(LipschitzBandit):
    """Optimism about every (location, level), with priority phased in as the estimates improve.

    Each round it maximises Σ_i w_i U_ij within the budget, where

        w_i = λ c_i + (1 − λ)(1 − ε_t) p_i,   ε_t = t^(−1/3),

    so w tends to Γ. The paper proves that regret per round tends to 0. The proof needs
    `radius="paper"` and curves that stay the same; the default radius is narrower and learns
    faster. For a park that changes, set `discount` below 1.

    Lines 1 and 2 are the set-up: `problem` holds the weights, and `tally` starts at zero.
    """

    def act(self, obs: Observation) -> Ints:
        lam, c, p = self.problem.lam, self.problem.location_weights, self.problem.priority_weights
        epsilon = self.t ** (-1 / 3)  # Line 4
        weights = lam * c + (1 - lam) * (1 - epsilon) * p  # Equation 13
        ucb = self.ucb()  # Line 5
        return self.best_patrol(weights, ucb)  # Line 6; the environment plays line 8

    def observe(self, obs: Observation, reward: float) -> None:
        self.tally.add(obs)  # Lines 9 to 11
