"""Optimal: the one agent that is given the truth."""

from collections.abc import Callable

from agents.agent import Agent
from rankedpatrol_env import Park, Problem, checks, solve
from rankedpatrol_env.arrays import Floats, Ints, Observation


class Optimal(Agent):
    """Maximises Σ_i Γ_i μ_i on the true curves.

    For a park that changes, pass `env.unwrapped.current_detection` as `detection`, and it plans
    each round afresh. Under deterrence that is only myopic, and reports call it so: it ignores
    what today's patrol does to tomorrow's park.
    """

    def __init__(
        self,
        problem: Problem,
        park: Park,
        seed: int | None = None,
        *,
        detection: Callable[[], Floats] | None = None,
        oracle: str = "knapsack",
    ) -> None:
        super().__init__(problem, seed)
        if not isinstance(park, Park) or park.detection is None:
            raise ValueError("Optimal needs a park with curves, such as env.unwrapped.park")
        self.detection, self.oracle = detection, oracle
        shape = (problem.n_locations, problem.n_levels)
        self._patrol = self._plan(checks.array("the park's detection", park.detection, shape))

    def _plan(self, curves: Floats) -> Ints:
        problem = self.problem
        values = problem.weights[:, None] * curves
        return solve(values, problem.effort_levels, problem.budget, self.oracle)

    def act(self, obs: Observation) -> Ints:
        return self._patrol.copy() if self.detection is None else self._plan(self.detection())
