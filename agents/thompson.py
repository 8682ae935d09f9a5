"""Wang and Chen, "Thompson Sampling for Combinatorial Semi-Bandits" (ICML 2018)."""

from agents.parts.bandit import ScaledBandit
from rankedpatrol_env.arrays import Ints, Observation


class Thompson(ScaledBandit):
    """Maximises Σ_i Γ_i θ_ij for one draw of each arm from its posterior:

        θ_ij ~ Beta(1 + finds_ij, 1 + n_ij − finds_ij).

    Regret grows as ln T with an exact oracle and curves that stay the same. It shares nothing
    between levels, so a short episode goes mostly on exploring.
    """

    def act(self, obs: Observation) -> Ints:
        finds, visits = self.tally.finds, self.tally.visits
        sureness = max(self.scale, 1e-3) ** -2  # A narrower Beta with the same mean.
        draws = self.rng.beta(sureness * (1 + finds), sureness * (1 + visits - finds))
        return self.best_patrol(self.problem.weights, draws)
