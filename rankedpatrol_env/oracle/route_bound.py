"""A value that no set of walks can pass, by Lagrangian relaxation.

Put a price π_i ≥ 0 on each step that ends in location i. Let each location buy any number of steps
k at its price, and let each walk sell its steps at those prices. Real walks buy just what they
sell, so their value is at most

    L(π) = Σ_i max_k (v_ik − π_i k) + Σ_walks max_path Σ_steps π.

The second maximum is an exact dynamic program over (step, cell). L is a true bound at any prices,
and subgradient steps lower it towards the value of the linear program of flows.
"""

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.oracle.posts import Ground

ROUNDS, DECAY, MOMENTUM = 800, 0.994, 0.9  # Of the subgradient steps. Chosen on the tuning parks.


def upper_bound(values: Floats, ground: Ground, reached: float) -> float:
    """For (N, J) `values`. `reached` is the value of some walks, which only guides the steps."""
    locations, row_of_cell = np.unique(ground.locations, return_inverse=True)
    table = values[locations] - values[locations, :1]
    with_no_effort, levels = float(values[:, 0].sum()), np.arange(values.shape[1])
    prices, direction, lowest = np.maximum(table[:, 1], 0), np.zeros(len(table)), np.inf
    for k in range(ROUNDS):
        profits = table - np.outer(prices, levels)
        bought = profits.argmax(axis=1)
        income, sold = _best_paths(ground, prices[row_of_cell])
        bound = with_no_effort + float(profits[np.arange(len(table)), bought].sum()) + income
        lowest, surplus = min(lowest, bound), np.bincount(row_of_cell, sold) - bought
        if lowest <= reached or not surplus.any():
            break
        # Polyak's step, with momentum. A price falls where more is sold than bought.
        direction = MOMENTUM * direction + np.sqrt(1 - MOMENTUM) * surplus
        step = DECAY**k * (bound - reached) / (surplus @ surplus)
        prices = np.maximum(prices - step * direction, 0)
    return lowest


def _best_paths(ground: Ground, prices: Floats) -> tuple[float, Floats]:
    """The most that all walks can earn at these prices of the cells, and their steps in each."""
    # earned[t, cell] is the most from t steps that end in the cell. NOWHERE's column is the last.
    earned = np.full((ground.steps.max() + 1, len(prices) + 1), -np.inf)
    earned[0, ground.homes], by_move = 0, ground.neighbours.T.copy()
    for t in range(1, len(earned)):
        earned[t, :-1] = earned[t - 1].take(by_move).max(axis=0) + prices

    sold, cells, each = np.zeros(len(prices)), ground.homes, np.arange(len(ground.homes))
    for t in range(len(earned) - 1, 0, -1):  # Trace the best paths back from the posts.
        is_under_way, sources = t <= ground.steps, ground.neighbours[cells]
        sold[cells] += ground.walks * is_under_way
        cells = np.where(is_under_way, sources[each, earned[t - 1][sources].argmax(axis=1)], cells)
    return float(ground.walks @ earned[ground.steps, ground.homes]), sold
