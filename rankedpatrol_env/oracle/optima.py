"""The best objective that a patrol can reach on known curves."""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.knapsack import knapsack
from rankedpatrol_env.support.compiled import kernel


@kernel
def optimum(curves: Floats, weights: Floats, costs: Ints, capacity: int) -> float:
    """The best feasible objective."""
    values = np.empty(curves.shape)
    for i in range(curves.shape[0]):
        for j in range(curves.shape[1]):
            values[i, j] = weights[i] * curves[i, j]
    total = 0.0
    for i, level in enumerate(knapsack(values, costs, capacity)):
        total += values[i, level]
    return total


@kernel
def optima(curves: Floats, weights: Floats, costs: Ints, capacity: int) -> Floats:
    best = np.empty(len(curves))
    for park in range(len(curves)):
        best[park] = optimum(curves[park], weights[park], costs, capacity)
    return best
