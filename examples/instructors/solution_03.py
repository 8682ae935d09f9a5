# %% [markdown]
# # Solutions to lesson 3
#
# All parks here are simulated.

# %%
import itertools

import gymnasium as gym
import numpy as np
from scipy import stats

import rankedpatrol
from rankedpatrol.exercises import check
from rankedpatrol_env import solve

SEEDS = 20

# %% [markdown]
# ## Exercise 1. Priority


# %%
def priority(benefits, n_locations):
    gaps = [first - second for first, second in itertools.combinations(benefits, 2)]
    return n_locations * np.mean(gaps)


check(priority)

# %% [markdown]
# ## Exercise 2. The Pareto frontier


# %%
def pareto_frontier(points):
    def dominates(one, other):
        return (one >= other).all() and (one > other).any()

    return [not any(dominates(rival, point) for rival in points) for point in points]


check(pareto_frontier)

# %% [markdown]
# ## Question 1. Which $\lambda$
#
# There is no single answer, but a good one names the trade. At $\lambda = 0.7$ the elephant gains
# about a third, for a tenth of the snares. At 0.4 its benefit has doubled, for nearly half of the
# snares. Below 0.4 the elephant gains nothing more, and every other group loses. So any value from
# 0.4 up can be defended. An answer that picks a lower one because its priority is highest has
# mistaken the measure for the aim.

# %% [markdown]
# ## Question 2. Unspent hours
#
# At $\lambda = 0$ the weights are the priorities $u_i$. Each group's shares add up to 1, so the
# $u_i$ add up to 0, and many of them are negative. Once every positive cell has full effort,
# another hour can only lower the objective. For a park that is a flaw: lifting a snare harms no
# animal. The lift repairs it.

# %%
spent = {}
for budget in (5, 10, 15, 20):
    env = gym.make("RankedPatrol-v0", lam=0, budget=budget).unwrapped
    effort, weights = env.problem.effort_levels, env.problem.weights
    spent[budget] = effort[solve(weights[:, None] * env.park.detection, effort, budget)].sum()
    print(f"Budget {budget}: {spent[budget]:.1f} spent, on {(weights > 0).sum()} positive cells")

# %% [markdown]
# ## Question 3. A weight for the elephant
#
# The elephant gains. The weight raises $u_i$ wherever elephants live, so effort moves there. The
# other groups pay, and fewer snares are found. The best patrol is the same in every round, so one
# round is enough.

# %%
usual, weighted = (
    rankedpatrol.compare(["optimal"], seeds=SEEDS, horizon=1, group_weights=weights).table
    for weights in ([1, 1, 1, 1], [2.5, 1, 1, 1])
)
for column in ["expected_snares", *usual.filter(like="benefit_")]:
    changes = weighted[column] / usual[column] - 1
    low, high = stats.ttest_1samp(changes, 0).confidence_interval()
    print(f"{column:17} {np.mean(changes):+4.0%}  [{low:+.0%}, {high:+.0%}]")
