"""RankedCUCB: Algorithm 1 of Xu, Biswas, Fang and Tambe (IJCAI 2022)."""

from agents.parts.confidence import LipschitzBandit
from rankedpatrol_env.arrays import Ints, Observation


class RankedCUCB(LipschitzBandit):
    """Optimism about every (location, level), with priority phased in as the estimates improve.

    Let U_ij be an upper confidence bound on the chance of a find at location i and level j, c_i the
    worth of a snare there, p_i the priority weight, and λ the trade-off between the two. In round t
    the patrol maximises Σ_i w_i U_ij within the budget, for::

        w_i = λ c_i + (1 − λ)(1 − ε_t) p_i,   ε_t = t^(−1/3)

    So w tends to the objective's weight Γ. The paper proves that regret per round tends to 0. The
    proof needs `radius="paper"` and curves that stay the same; the default radius is narrower and
    learns faster. For a park that changes, set `discount` below 1.

    Lines 1 and 2 of Algorithm 1 are the set-up: `problem` holds the weights, and `tally` starts at
    zero.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        radius: The confidence radius after n visits. "reference" is √(ln 10 / 2n), as in the
            authors' released program. "paper" is √(3 ln T / 2n) for a horizon T, as printed, which
            explores far longer. A number multiplies the "reference" radius.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
        discount: The share of its evidence, from 0 to 1, that the agent keeps each round.
    """

    def act(self, obs: Observation) -> Ints:
        lam, c, p = self.problem.lam, self.problem.location_weights, self.problem.priority_weights
        epsilon = self.t ** (-1 / 3)  # Line 4
        weights = lam * c + (1 - lam) * (1 - epsilon) * p  # Equation 13
        ucb = self.ucb()  # Line 5
        return self.best_patrol(weights, ucb)  # Line 6; the environment plays line 8

    def observe(self, obs: Observation, reward: float) -> None:
        self.tally.add(obs)  # Lines 9 to 11
