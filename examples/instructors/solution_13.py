# %% [markdown]
# # Solutions to lesson 7
#
# All parks here are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import rankedpatrol
from lesson_code import definitions

SEEDS = 10
PRICES = 5
lesson = definitions(7)
env = gym.make(lesson.ID, park_seed=lesson.PARK_SEED)
model = lesson.read_model(env)

# %% [markdown]
# ## 1. A park with no memory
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
# ## 2. Other prices
#
# At a higher price the location waits longer, until more snares are back, and then it still sweeps
# with full effort. It stops when the price is more than a sweep of a full stock will ever repay.
# Locations that are worth less stop sooner, which is why the demand falls.

# %%
figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
for price, panel in zip((0.5, 2), panels, strict=True):
    lesson.draw_policy(model, price, panel)
plt.show()

richest, price = model.worth.argmax(), 2
while lesson.value_iteration(model, richest, price)[1].any():
    price *= 1.1
print(f"It stops patrolling at a price of about {price:.0f}.")

# %% [markdown]
# ## 3. How far ahead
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
# ## 4. The bound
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
