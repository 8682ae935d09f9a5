"""Which oracle serves a problem: the budget's, or the route oracle where patrols are walked."""

from rankedpatrol_env import Problem, RoutesProblem, solve
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle import METHODS
from rankedpatrol_env.support import checks


def checked_oracle(oracle: str, problem: Problem) -> str:
    """The name of a budget oracle. With routes there is no such choice to make."""
    checks.one_of("oracle", oracle, METHODS)
    if isinstance(problem, RoutesProblem) and oracle != "knapsack":
        raise ValueError(f"oracle={oracle!r} spends a budget, and cannot plan routes; leave it out")
    return oracle


def best_action(values: Floats, problem: Problem, oracle: str) -> Ints:
    """For the value of each (location, level): levels within the budget, or moves."""
    if isinstance(problem, RoutesProblem):
        checked_oracle(oracle, problem)
        return problem.best_moves(values)
    return solve(values, problem.effort_levels, problem.budget, oracle)
