"""One round of patrolling, in plain NumPy. The equations are numbered as in the paper.

This code runs until compiling pays, and wherever numba is missing. `kernels.py` is its compiled
twin, and gives the same bits. Each array has a row for each copy of the environment, and a column
for each location. A single environment is a batch of one.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.projection import within_budget
from rankedpatrol_env.worlds.round import Episodes, ParkArrays, Round
from rankedpatrol_env.worlds.world import World

# Rows of a round's results, with a column for each copy. The benefit of each group follows.
REWARD, OBJECTIVE, REGRET, EXPECTED_SNARES, PRIORITY, PROJECTED, BENEFIT = range(7)
ROUNDING = 1e-14  # Two objectives that differ by less than this share are equal.

Played = tuple[Floats, NDArray[Any]]  # The results, and what each location paid of the reward.


def play_round(action: Ints, parks: ParkArrays, episodes: Episodes, world: World) -> Played:
    """Play a level index for each location, and advance the episodes by one round."""
    results = np.empty((BENEFIT + parks.density.shape[1], len(action)))
    levels, results[PROJECTED] = within_budget(action, *parks.budget)

    # Look up the chances μ_i(β_i). The paper's world plays the park's usual ones.
    now = Round(parks, episodes, episodes.t + 1, levels, usual=parks.chances_under(levels))
    state = episodes.state
    now.chances = world.chances(state, now)

    # Draw the snares: a uniform number below a location's chance is a find.
    now.snares = (now.luck(stream=0) < now.chances).astype(np.int8)

    # Weigh them. In the paper's world `worth` is the chances, and `paid` is the snares.
    worth, now.paid = world.score(state, now)
    results[REWARD] = total(parks.weights * now.paid)
    results[EXPECTED_SNARES] = total(now.chances)  # Equation 1: Σ μ_i
    results[BENEFIT:] = total(parks.density * worth[:, None]).T  # Equation 2: Σ d_gi μ_i
    results[PRIORITY] = total(parks.priority_weights * worth)  # Equation 5: Σ p_i μ_i
    results[OBJECTIVE] = objective = total(parks.weights * worth)  # Equation 8: Σ Γ_i μ_i
    results[REGRET] = regret = shortfall(objective, world.best(state, now))  # Equation 14

    episodes.advance(now, world.move(state, now), regret)
    return results, now.paid


def total(terms: Floats) -> Floats:
    """The sum over the locations, as a running sum: `np.sum` would add in another order."""
    return np.add.accumulate(terms, -1)[..., -1]


def shortfall(objective: Floats, best: Floats) -> Floats:
    """`best` − `objective`. It is exactly 0 for an equally good patrol, summed another way."""
    gap = best - objective
    gap[abs(gap) < ROUNDING * abs(objective)] = 0.0
    return gap
