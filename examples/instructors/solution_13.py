# %% [markdown]
# # Solutions to lesson 13
#
# All parks here are simulated.

# %%
import gymnasium as gym
import numpy as np

import rankedpatrol
from lesson_code import definitions
from rankedpatrol.exercises import check

SEEDS = 10
PRICES = 5
lesson = definitions(13)
env = gym.make(lesson.ID, park_seed=lesson.PARK_SEED)
model = lesson.read_model(env)

# %% [markdown]
# ## Exercise 1. The best bound


# %%
def lagrangian_bound(own_values, prices, budget, rounds):
    return (own_values.sum(axis=1) + prices * budget * rounds).min()


check(lagrangian_bound)

# %% [markdown]
# ## Exercise 2. Whittle's index
#
# Bisection needs patrolling to be best below one price, and resting above it. A location with that
# property is called *indexable*. Not every restless bandit is, though the check's are.


# %%
def whittle_index(p, r, state, gamma):
    low, high = 0.0, 10.0
    while high - low > 1e-7:
        price, values, change = (low + high) / 2, np.zeros(len(r)), np.inf
        while change > 1e-9:
            q = r - [0, price] + gamma * (p @ values)
            change, values = abs(q.max(axis=1) - values).max(), q.max(axis=1)
        low, high = (price, high) if q[state, 1] > q[state, 0] else (low, price)
    return low


check(whittle_index)

# %% [markdown]
# ## Question 1. A park with no memory
#
# The next stock is then $m' = 1$, whatever was done, and fear has no effect. No state is left, so
# this is a bandit problem again, and `myopic` is optimal. The bandits now beat random patrols. They
# still fall short, since they must learn the park.

# %%
names = ["random", "ranked-cucb", "bayes-patrol", "myopic", "optimal"]
task = {"env": lesson.ID, "park_seed": lesson.PARK_SEED, "persistence": 0, "deterrence": 0}
summary = rankedpatrol.compare(names, seeds=SEEDS, **task).summary.set_index("agent")
print(summary[["objective", "objective_low", "objective_high"]].round(2))

# %% [markdown]
# ## Question 2. How far ahead
#
# With values of zero, each level is valued at what it earns in this round alone. That is `myopic`.
# Looking 1, 2 or 5 rounds ahead gains little, and most of the gain comes at 10 and beyond. A tenth
# of the snares is replaced in each round, so a sweep pays over some ten rounds, and the plan must
# see that far.

# %%
earned = {}
for rounds in (0, 1, 2, 5, 10, 40):
    values = np.zeros((25, 41, 11))
    if rounds:
        values = [lesson.value_iteration(model, i, 1, rounds)[0] for i in range(25)]
    earned[rounds] = lesson.play(env, model, values)
    print(f"{rounds:2} rounds ahead: {earned[rounds]:.3f}")

# %% [markdown]
# ## Question 3. The bound
#
# Every location starts with a full stock and no fear, which is `value[-1, 0]`. Any price gives a
# bound. Its slope in the price is the budget less the effort bought, so it is lowest where the two
# are equal: the price that the lesson found. Our grid interpolates, so this figure is close to the
# lesson's bound but is not itself a proof.

# %%
bounds = {}
for price in np.linspace(0.6, 1.4, PRICES):
    own_values = sum(lesson.value_iteration(model, i, price, 200)[0][-1, 0] for i in range(25))
    bounds[price] = own_values / 200 + price * model.rules.budget
    print(f"Price {price:.1f}: at most {bounds[price]:.3f} in a round")
