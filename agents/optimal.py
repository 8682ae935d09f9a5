"""Optimal: the one agent that is given the truth."""

from collections.abc import Callable

from agents.agent import Agent
from agents.parts.oracles import best_action
from agents.parts.snare_planner import SnarePlanner
from rankedpatrol_env import Park, Problem, RoutesProblem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.support import checks
from rankedpatrol_env.worlds.snares import SnaresProblem


class Optimal(Agent):
    """Plays the best patrol on the true curves.

    Let Γ_i be location i's weight, and μ_i its true chance of a find under the patrol. The patrol
    maximises Σ_i Γ_i μ_i.

    Under deterrence that is only myopic, and reports call it so: it ignores what today's patrol
    does to tomorrow's park. Where snares stay, it tracks the true state by itself. It is not exact
    there, nor where patrols must be walked, but `upper_bound()` says how much any policy could
    earn.

    Args:
        problem: The task, as in `env.unwrapped.true_problem`.
        park: The truth, as in `env.unwrapped.park`. It must have curves.
        seed: Has no effect, since this agent draws no random numbers.
        detection: For a park that changes, pass `env.unwrapped.current_detection`, and each round
            is planned on the (N, J) curves that it returns. With None, the park's curves are used.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
        plan: How far to look where snares stay. "ahead" plans for later rounds (`lookahead.py`),
            "myopic" plays the best single round, and "fixed" the best patrol that never changes.
        planner: Whether to use the planner for snares that stay, which knows only their usual
            rules. With False, each round is planned on `detection` alone.
    """

    def __init__(
        self,
        problem: Problem,
        park: Park,
        seed: int | None = None,
        *,
        detection: Callable[[], Floats] | None = None,
        oracle: str = "knapsack",
        plan: str = "ahead",
        planner: bool = True,
    ) -> None:
        super().__init__(problem, seed)
        if not isinstance(park, Park) or park.detection is None:
            raise ValueError("Optimal needs a park with curves, such as env.unwrapped.park")
        self.detection, self.oracle = detection, oracle
        shape = (problem.n_locations, problem.n_levels)
        curves = checks.array("the park's detection", park.detection, shape)
        self.plan = checks.one_of("plan", plan, ("ahead", "myopic", "fixed"))
        self._planner = None
        if planner and isinstance(problem, SnaresProblem):
            self._planner = SnarePlanner(problem, curves)
        if self._planner is None and detection is not None and plan == "fixed":
            raise ValueError("plan='fixed' is for snares that stay, or a park that never changes")
        fixed = self._planner.fixed() if self._planner and plan == "fixed" else None
        self._values = problem.weights[:, None] * curves
        self._patrol = self._best(self._values if fixed is None else fixed)

    def _best(self, values: Floats) -> Ints:
        return best_action(values, self.problem, self.oracle)

    def act(self, obs: Observation) -> Ints:
        if self._planner and self.plan != "fixed":
            return self._best(
                self._planner.ahead() if self.plan == "ahead" else self._planner.myopic()
            )
        if self._planner or self.detection is None:
            return self._patrol.copy()
        return self._best(self.problem.weights[:, None] * self.detection())

    def observe(self, obs: Observation, reward: float) -> None:
        if self._planner:
            n, n_levels = self.problem.n_locations, self.problem.n_levels
            self._planner.follow(checks.indices('obs["levels"]', obs["levels"], (n,), n_levels))

    def upper_bound(self) -> float:
        """A bound on any policy's mean objective in a round, where snares stay or with routes.

        Raises:
            ValueError: For any other problem.
        """
        if isinstance(self.problem, RoutesProblem):
            return self.problem.upper_bound(self._values)
        if self._planner is None:
            raise ValueError("upper_bound() is for RankedPatrolSnares-v0 and RankedPatrolRoutes-v0")
        return self._planner.upper_bound()
