"""ε-greedy: Sutton and Barto, "Reinforcement Learning: An Introduction", Sections 2.2 and 2.6."""

from typing import Any

from agents.parts.bandit import Bandit
from agents.random_patrol import Random
from rankedpatrol_env import Problem, checks
from rankedpatrol_env.arrays import Ints, Observation


class EpsilonGreedy(Bandit):
    """With chance ε a random patrol, and otherwise the one that maximises Σ_i Γ_i μ̂_ij.

    An untried arm has μ̂ = 1. With a fixed ε, regret grows in proportion to T.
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
