"""One round of patrolling, in plain NumPy. The equations are numbered as in the paper.

This code runs until compiling pays, and wherever numba is missing. `kernels.py` is its compiled
twin, and gives the same bits. Each array has a row for each copy of the environment, and a column
for each location. A single environment is a batch of one.
"""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.projection import within_budget
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import World

# Rows of a round's results, with a column for each copy. The benefit of each group follows.
REWARD, OBJECTIVE, REGRET, EXPECTED_SNARES, PRIORITY, PROJECTED, BENEFIT = range(7)
ROUNDING = 1e-14  # Two objectives that differ by less than this share are equal.


def play_round(action: Ints, now: Round, world: World, state: Floats, results: Floats) -> None:
    """Play a level index for each location, and fill in `now` and `results`."""
    now.levels, results[PROJECTED] = within_budget(action, *now.budget)
    now.t = now.t + 1

    # Look up the chances μ_i(β_i). The paper's world plays the park's usual ones.
    now.usual = now.curves[now.parks, now.locations, now.levels]
    now.chances = world.chances(state, now)

    # Draw the snares: a uniform number below a location's chance is a find.
    now.snares = (now.luck(stream=0) < now.chances).astype(np.int8)

    # Weigh them. In the paper's world `worth` is the chances, and `paid` is the snares.
    worth, now.paid = world.score(state, now)
    results[REWARD] = total(now.weights * now.paid)
    results[EXPECTED_SNARES] = total(now.chances)  # Equation 1: Σ μ_i
    results[BENEFIT:] = total(now.density * worth)  # Equation 2: Σ d_gi μ_i
    results[PRIORITY] = total(now.priority_weights * worth)  # Equation 5: Σ p_i μ_i
    results[OBJECTIVE] = objective = total(now.weights * worth)  # Equation 8: Σ Γ_i μ_i
    results[REGRET] = regret = shortfall(objective, world.best(state, now))  # Equation 14
    now.total_regret = now.total_regret + regret


def total(terms: Floats) -> Floats:
    """The sum over the locations, as a running sum: `np.sum` would add in another order."""
    return np.add.accumulate(terms, -1)[..., -1]


def shortfall(objective: Floats, best: Floats) -> Floats:
    """`best` − `objective`. It is exactly 0 for an equally good patrol, summed another way."""
    gap = best - objective
    gap[abs(gap) < ROUNDING * abs(objective)] = 0.0
    return gap
