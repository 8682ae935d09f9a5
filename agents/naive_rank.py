"""NaiveRank: a baseline of Xu, Biswas, Fang and Tambe (IJCAI 2022)."""

from agents.parts.confidence import LipschitzBandit
from rankedpatrol_env.arrays import Ints, Observation


class NaiveRank(LipschitzBandit):
    """Serves priority alone, whatever λ is.

    Let p_i be location i's priority weight, and U_ij RankedCUCB's upper bound on the chance of a
    find at level j. The patrol maximises Σ_i p_i U_ij.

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
        return self.best_patrol(self.problem.priority_weights, self.ucb())
