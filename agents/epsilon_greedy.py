"""ε-greedy: Sutton and Barto, "Reinforcement Learning: An Introduction", Sections 2.2 and 2.6."""

from typing import Any

from agents.parts.bandit import Bandit
from agents.random_patrol import Random
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Ints, Observation
from rankedpatrol_env.support import checks


class EpsilonGreedy(Bandit):
    """Plays a random patrol with chance ε, and otherwise the best patrol on its averages.

    Let μ̂_ij be the share of visits to location i at level j with a find (1 if there were no
    visits), and Γ_i the weight. The best patrol maximises Σ_i Γ_i μ̂_ij. With a fixed ε, regret
    grows in proportion to the horizon.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
        epsilon: ε, from 0 to 1.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def __init__(
        self, problem: Problem, seed: int | None = None, *, epsilon: float = 0.1, **options: Any
    ) -> None:
        super().__init__(problem, seed, **options)
        self.epsilon = checks.number("epsilon", epsilon, 0, 1)
        self._explorer = Random(problem, int(self.rng.integers(2**63)))

    def act(self, obs: Observation) -> Ints:
        if self.rng.random() < self.epsilon:
            return self._explorer.act(obs)
        return self.best_patrol(self.problem.weights, self.tally.means())
