# %% [markdown]
# # Solutions to lesson 1
#
# All parks here are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from rankedpatrol.exercises import check

env = gym.make("rankedpatrol_env:RankedPatrol-v0")
env.reset(seed=0)
problem, park = env.unwrapped.problem, env.unwrapped.park
by_hand = np.zeros(25, dtype=int)
by_hand[np.argsort(problem.density[0])[-5:]] = 10

# %% [markdown]
# ## Exercise 1. Play an episode


# %%
def play_episode(env, policy):
    observation, _ = env.reset()
    total, done = 0.0, False
    while not done:
        observation, reward, terminated, truncated, _ = env.step(policy(observation))
        total += reward
        done = terminated or truncated
    return total


check(play_episode)

# %% [markdown]
# ## Exercise 2. Each group's benefit


# %%
def benefits(density, detection, action):
    return density @ detection[np.arange(len(action)), action]


check(benefits)

# %% [markdown]
# ## Exercise 3. The best patrol of two locations
#
# With $M$ locations and 11 levels there would be $11^M$ patrols to try, so `solve` treats the task
# as a knapsack problem.


# %%
def best_pair(values, efforts, budget):
    levels = range(len(efforts))
    pairs = [(j, k) for j in levels for k in levels if efforts[j] + efforts[k] <= budget]
    return max(pairs, key=lambda pair: values[0, pair[0]] + values[1, pair[1]])


check(best_pair)

# %% [markdown]
# ## Question 1. An even spread
#
# The even patrol is better. The curves are concave: the first hours in a cell find more than the
# last. So a little effort in many cells beats full effort in five, and all the more because the
# elephants' cells have few snares. It is still far from the best patrol, since it ignores the
# weights, and even visits cells whose weight is negative.

# %%
objectives = {}
for name, action in {"by hand": by_hand, "even": np.full(25, 2)}.items():
    info = env.step(action)[4]
    objectives[name] = info["objective"]
    print(f"{name:8} objective {info['objective']:.2f}, regret {info['regret']:.2f}")
plt.plot(problem.effort_levels, park.detection.T, color="0.5")
plt.xlabel("Effort")
plt.ylabel("Chance of a find (simulated)")
plt.show()

# %% [markdown]
# ## Question 2. Negative weights
#
# A cell adds $\Gamma_i \mu_i$ to the objective, and $\mu_i$ is 0 with no effort and never negative.
# So where $\Gamma_i < 0$, any effort lowers the objective, and it uses up budget as well. These are
# the cells of the least vulnerable groups. Lesson 3 asks whether we really want that.

# %%
top = abs(problem.weights).max()
plt.imshow(problem.weights.reshape(5, 5), cmap="RdBu", origin="lower", vmin=-top, vmax=top)
plt.colorbar(label="Weight (simulated)")
plt.show()

# %% [markdown]
# ## Question 3. The noise in a reward
#
# Finds are independent, so the reward's variance is
#
# $$\sigma^2 = \sum_i \Gamma_i^2 \, \mu_i (1 - \mu_i).$$
#
# The mean of $n$ rounds has a 95% interval of about $\pm 1.96 \, \sigma / \sqrt{n}$, so we need
# $n = (1.96 \, \sigma / 0.1)^2$. That is most of an episode, for one patrol. An agent cannot
# compare patrols by their rewards. It must learn from each location's finds.

# %%
chances = park.detection[np.arange(25), by_hand]
deviation = np.sqrt(problem.weights**2 @ (chances * (1 - chances)))
print(f"sd {deviation:.2f}, so {(1.96 * deviation / 0.1) ** 2:.0f} rounds")
