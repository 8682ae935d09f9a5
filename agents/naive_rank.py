"""NaiveRank: a baseline of Xu, Biswas, Fang and Tambe (IJCAI 2022)."""

from agents.parts.confidence import LipschitzBandit
from rankedpatrol_env.arrays import Ints, Observation


class NaiveRank(LipschitzBandit):
    """Serves priority alone, whatever λ is: it maximises Σ_i p_i U_ij."""

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(self.problem.priority_weights, self.ucb())
