"""Random: the 0 of the score."""

import numpy as np

from agents.agent import Agent
from rankedpatrol_env import Problem, RoutesProblem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.support.compiled import kernel


class Random(Agent):
    """Raises one random location by one level, again and again, until no step fits the budget.

    Where patrols must be walked, it draws each move uniformly from the legal ones.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
    """

    def __init__(self, problem: Problem, seed: int | None = None) -> None:
        super().__init__(problem, seed)
        n = problem.n_locations
        self._costs, self._capacity = Budget.of(problem.effort_levels, problem.budget, n)
        steps = min(n * (problem.n_levels - 1), self._capacity // int(np.diff(self._costs).min()))
        self._draws = steps + n  # A draw either takes a step or retires a location.

    def act(self, obs: Observation) -> Ints:
        if isinstance(self.problem, RoutesProblem):
            return self.problem.random_moves(self.rng)
        draws = self.rng.random(self._draws)
        return _spend(draws, self.problem.n_locations, self._costs, self._capacity)


@kernel
def _spend(draws: Floats, n: int, costs: Ints, left: int) -> Ints:
    levels, candidates, count = np.zeros(n, np.int64), np.arange(n), n
    for draw in draws:
        if count == 0 or left == 0:
            break
        k = int(draw * count)
        i = candidates[k]
        if levels[i] + 1 < len(costs) and costs[levels[i] + 1] - costs[levels[i]] <= left:
            left -= costs[levels[i] + 1] - costs[levels[i]]
            levels[i] += 1
        else:
            count -= 1
            candidates[k] = candidates[count]
    return levels
