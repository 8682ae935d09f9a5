# %% [markdown]
# # Solutions to lesson 2
#
# All parks here are simulated.

# %%
from functools import partial

import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check

SEEDS = 20
ROUNDS = 500
LONG_ROUNDS = 5000
lesson = definitions(2)

# %% [markdown]
# ## Exercise 1. An ε-greedy choice
#
# The random choice may land on the best arm too. Any way of breaking ties is right.


# %%
def epsilon_greedy_arm(values, epsilon, rng):
    if rng.random() < epsilon:
        return rng.integers(len(values))
    return np.argmax(values)


check(epsilon_greedy_arm)

# %% [markdown]
# ## Exercise 2. A recency-weighted average
#
# Each later reward multiplies a reward's share of the estimate by $1 - \alpha$.


# %%
def recency_weighted_average(rewards, alpha, initial):
    estimate = initial
    for reward in rewards:
        estimate += alpha * (reward - estimate)
    return estimate


check(recency_weighted_average)

# %% [markdown]
# ## Exercise 3. The gradient bandit
#
# `pulled - policy` is the gradient of the pulled arm's log probability. Lesson 11 builds on it.


# %%
def gradient_bandit_update(preferences, arm, reward, baseline, alpha):
    policy = np.exp(preferences - preferences.max())  # The shift prevents an overflow.
    policy /= policy.sum()
    pulled = np.arange(len(preferences)) == arm
    return preferences + alpha * (reward - baseline) * (pulled - policy)


check(gradient_bandit_update)

# %% [markdown]
# ## Question 1. The long run
#
# Greedy stops improving early, and UCB at $c = 0.03$ nearly does. At $c = 0.3$ the regret in a
# round is still falling, and over the whole episode that setting wins. So the right amount of
# exploring depends on how long you will play.

# %%
totals = {}
for method, setting in [(lesson.Greedy, 4), (lesson.UCB, 0.03), (lesson.UCB, 0.3)]:
    table = lesson.regrets(partial(method, setting=setting), "camps", range(SEEDS), LONG_ROUNDS)
    fifths, totals[setting] = table.reshape(SEEDS, 5, -1).mean(axis=2), table.mean(axis=1)
    print(f"{method.__name__} at {setting}, in each fifth: {fifths.mean(axis=0).round(2)}")
    print(f"  The second fifth's minus the last's: {lesson.interval(fifths[:, 1] - fifths[:, -1])}")
print(f"In a mean round, c = 0.3 saves {lesson.interval(totals[0.03] - totals[0.3])} on c = 0.03.")

# %% [markdown]
# ## Question 2. When sharing helps
#
# Sharing keeps the lowest of several bounds, which is safe only if they all hold. At $c = 0.6$
# almost no index is below the truth, and sharing saves a little regret. At $c = 0.03$ most are, so
# they are not bounds at all. Sharing then passes one level's bad luck to the others: even more
# indices are too low, and the regret is far higher.


# %%
def play(method, c, seed):
    """An episode's regret, and the share of arms whose last index is below the true chance."""
    env = gym.make("RankedPatrol-v0", park="landscape-v1", park_seed=seed, lam=0.8, horizon=ROUNDS)
    agent, regret = method(env.unwrapped.problem, setting=c), 0
    obs, _ = env.reset(seed=seed)
    for _ in range(ROUNDS):
        obs, reward, _, _, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        regret += info["regret"]
    return regret, np.mean((agent.index() < env.unwrapped.park.detection)[:, 1:])


changes = {}
for c in (0.03, 0.6):
    plain = np.array([play(lesson.UCB, c, seed) for seed in range(SEEDS)])
    sharing = np.array([play(lesson.LipschitzUCB, c, seed) for seed in range(SEEDS)])
    changes[c] = sharing - plain
    print(f"At c = {c}, sharing changes the regret by {lesson.interval(changes[c][:, 0])}.")
    print(f"  Indices too low: {plain[:, 1].mean():.0%}, and {sharing[:, 1].mean():.0%} with it.")

# %% [markdown]
# ## Question 3. The paper's radius
#
# Hoeffding's inequality bounds the probability by $e^{-2 N \, \text{radius}^2}$. With $\ln 10$ that
# is 1/10 however long the episode is, so it gives no guarantee. With $3 \ln T$ it is $T^{-3}$. Even
# summed over every arm, every count of visits and every round, the expected number of wrong bounds
# then stays bounded, which the paper's proof needs.
#
# At $T = 500$ the paper's radius is 2.85 times the program's, so an arm needs 8 times the visits
# to get the same bound. The agent explores for longer, and its regret is higher.

# %%
papers_c = np.sqrt(3 * np.log(ROUNDS) / np.log(10))
program, paper = (
    lesson.regrets(partial(lesson.RankedCUCB, setting=c), "landscape-v1", range(SEEDS), ROUNDS)
    for c in (1, papers_c)
)
cost = (paper - program).sum(axis=1)
print(f"From {program.sum(axis=1).mean():.0f}, the regret changes by {lesson.interval(cost)}.")
