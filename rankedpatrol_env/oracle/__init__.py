"""The budget oracle: the best patrol for given values, exactly."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.ilp import integer_program
from rankedpatrol_env.oracle.knapsack import knapsack
from rankedpatrol_env.support import checks

METHODS: dict[str, Callable[[Floats, Ints, int], Ints]] = {
    "knapsack": knapsack,
    "ilp": integer_program,
}


def solve(
    values: ArrayLike, effort_levels: ArrayLike, budget: float, method: str = "knapsack"
) -> Ints:
    """The level for each location that maximises the summed value within the budget.

    Args:
        values: What each of J effort levels is worth at each of N locations, as (N, J).
        effort_levels: The J increasing efforts, or a count of even steps over 0 to 1.
        budget: The most effort that the patrol may use.
        method: "knapsack" (compiled) or "ilp" (the paper's integer program). Both are exact, but
            may pick different patrols among equally good ones.

    Returns:
        N level indices.

    Example:
        >>> from rankedpatrol_env import solve
        >>> values = [[0, 0.5, 0.6], [0, 0.1, 0.9]]
        >>> solve(values, effort_levels=[0, 1, 2], budget=2).tolist()
        [0, 2]
    """
    if not _ready(values):
        values = checks.array("values", values, ("N", "J")).copy()
    if not _ready(effort_levels, 1):
        effort_levels = checks.effort_levels(effort_levels)
    table, levels = np.asarray(values), np.asarray(effort_levels)
    if table.shape[1] != len(levels) or not len(table):
        raise ValueError(
            f"values must have a row for each location and a column for each of the "
            f"{len(levels)} effort levels, not shape {table.shape}"
        )
    if type(budget) is not float:
        budget = checks.number("budget", budget)
    costs, capacity = _budget(levels.tobytes(), budget, len(table))
    return METHODS[checks.one_of("method", method, METHODS)](table, costs, capacity)


def _ready(array: object, ndim: int = 2) -> bool:
    """Whether an array needs no conversion. Checking costs more than a small solve does."""
    return (
        type(array) is np.ndarray
        and array.dtype == np.float64
        and array.ndim == ndim
        and (ndim == 1 or array.flags.carray)
    )


@functools.lru_cache(maxsize=64)
def _budget(levels: bytes, budget: float, n_locations: int) -> Budget:
    checks.whole("the number of locations", n_locations, 1, 2**18)  # Costs must sum in 63 bits.
    return Budget.of(checks.effort_levels(np.frombuffer(levels)), budget, n_locations)
