"""The starter. Keep the class name, and hand in this one file under your own name."""

import numpy as np

from rankedpatrol_env import Problem, solve
from rankedpatrol_env.arrays import Ints, Observation


class MyAgent:
    """Greedy: it trusts its averages, and never asks how sure they are."""

    def __init__(self, problem: Problem, seed: int | None = None) -> None:
        self.problem = problem
        self.rng = np.random.default_rng(seed)
        self.visits = np.zeros((problem.n_locations, problem.n_levels))
        self.finds = np.zeros_like(self.visits)

    def act(self, obs: Observation) -> Ints:
        problem = self.problem
        guess = 0.5 * problem.effort_levels / problem.effort_levels[-1]  # Worth one visit.
        chances = (self.finds + guess) / (self.visits + 1)
        return solve(problem.weights[:, None] * chances, problem.effort_levels, problem.budget)

    def observe(self, obs: Observation, reward: float) -> None:
        arms = np.arange(self.problem.n_locations), obs["levels"]
        self.visits[arms] += 1
        self.finds[arms] += obs["snares"]


if __name__ == "__main__":
    from agents import check_agent

    check_agent(MyAgent)
    print("MyAgent is ready to hand in.")
