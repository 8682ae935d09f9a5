"""A fixed plan: what the animals' whereabouts are worth without any learning."""

import numpy as np

from agents.agent import Agent
from agents.parts.oracles import best_action
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Ints, Observation


class Static(Agent):
    """Plays one fixed patrol, which assumes that finds are proportional to effort everywhere.

    Let Γ_i be location i's weight, and ψ_j the effort of level j. The patrol maximises Σ_i Γ_i ψ_j,
    so it gives full effort to the locations with the greatest Γ. It is this project's own baseline,
    and its regret grows in proportion to the horizon.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
    """

    def __init__(
        self, problem: Problem, seed: int | None = None, *, oracle: str = "knapsack"
    ) -> None:
        super().__init__(problem, seed)
        values = np.outer(problem.weights, problem.effort_levels)
        self._patrol = best_action(values, problem, oracle)

    def act(self, obs: Observation) -> Ints:
        return self._patrol.copy()
