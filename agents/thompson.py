"""Wang and Chen, "Thompson Sampling for Combinatorial Semi-Bandits" (ICML 2018)."""

from agents.parts.bandit import ScaledBandit
from rankedpatrol_env.arrays import Ints, Observation


class Thompson(ScaledBandit):
    """Plays the best patrol for one draw of each (location, level) from its posterior.

    Let n_ij be the visits to location i at level j, finds_ij those with a find, and Γ_i the
    location's weight. The patrol maximises Σ_i Γ_i θ_ij for::

        θ_ij ~ Beta(1 + finds_ij, 1 + n_ij − finds_ij)

    Regret grows as ln T with the horizon T, given an exact oracle and curves that stay the same. It
    shares nothing between levels, so a short episode goes mostly on exploring.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
        radius: Both parameters of the Beta are divided by its square. Below 1 the draws keep closer
            to the posterior mean, so the agent explores less.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def act(self, obs: Observation) -> Ints:
        finds, visits = self.tally.finds, self.tally.visits
        sureness = max(self.scale, 1e-3) ** -2  # A narrower Beta with the same mean.
        draws = self.rng.beta(sureness * (1 + finds), sureness * (1 + visits - finds))
        return self.best_patrol(self.problem.weights, draws)
