# %% [markdown]
# # Solutions to lesson 12
#
# The logs are simulated.

# %%
import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check

EPISODES = 500
LOGS = 50
OFFLINE_EPISODES = 100
SEEDS = 10

lesson = definitions(12)

# %% [markdown]
# ## Exercise 1. Per-decision importance sampling


# %%
def per_decision(log, target, behaviour, gamma):
    ratios = target[log.states, log.actions] / behaviour[log.states, log.actions]
    weights = ratios.cumprod(axis=1)
    means = (weights * log.rewards).mean(axis=0)
    return means @ gamma ** np.arange(len(means))


check(per_decision)

# %% [markdown]
# ## Exercise 2. Its weighted form


# %%
def weighted_per_decision(log, target, behaviour, gamma):
    ratios = target[log.states, log.actions] / behaviour[log.states, log.actions]
    weights = ratios.cumprod(axis=1)
    means = (weights * log.rewards).sum(axis=0) / weights.sum(axis=0)
    return means @ gamma ** np.arange(len(means))


check(weighted_per_decision)

# %% [markdown]
# ## Exercise 3. The effective sample size


# %%
def effective_sizes(log, target, behaviour):
    ratios = target[log.states, log.actions] / behaviour[log.states, log.actions]
    weights = ratios.cumprod(axis=1)
    return weights.sum(axis=0) ** 2 / (weights**2).sum(axis=0)


check(effective_sizes)

# %% [markdown]
# ## Question 1. Where the per-decision estimates rank
#
# Each has about half the error of the lesson's form that weights whole episodes, or less. The
# weighted one cannot be told from the doubly robust estimate, and each loses to the fitted one.
# The effective sample size shows what they gain. Of 500 episodes, the tenth reward can draw on
# about 50, where the whole episode's weights leave it about 5.

# %%
env = gym.make("RankedPatrolGrid-v0", max_episode_steps=40)
target, behaviour = lesson.noisy_rule(env, 0.1), lesson.noisy_rule(env, 0.4)
logs = [lesson.record(env, behaviour, EPISODES, seed) for seed in range(LOGS)]
truth = env.unwrapped.evaluate(target)


def absolute_errors(method, *gamma):
    return np.array([abs(method(log, target, behaviour, *gamma) - truth) for log in logs])


rivals = {name: absolute_errors(method) for name, method in lesson.METHODS.items()}
for method in (per_decision, weighted_per_decision):
    errors = absolute_errors(method, 1.0)
    lesson.report(f"{method.__name__}: error", errors)
    for name, theirs in rivals.items():
        lesson.report(f"  minus {name}", errors - theirs)
sizes = np.array([effective_sizes(log, target, behaviour) for log in logs])
for steps in (1, 10, 40):
    lesson.report(f"Effective size after {steps} steps", sizes[:, steps - 1])

# %% [markdown]
# ## Question 2. Pessimism about rare actions
#
# An entry with few tries is trusted as much as any other. If the ranger stayed put and no snare
# came, the log says that it can stay safe for ever, and the maximum seeks out such entries. The
# table's highest entry typically rests on about 8 tries. The penalty brings the first state's value
# from about −1 to about −4, near the optimal −4.34. The score was high already, and gains 0.01.

# %%
env = gym.make("RankedPatrolGrid-v0")
grid, behaviour = env.unwrapped, lesson.noisy_rule(env, 0.5)
logs = [lesson.record(env, behaviour, OFFLINE_EPISODES, seed) for seed in range(SEEDS)]
start = grid.encode(grid.post)


def tries(log):
    counts = np.zeros(behaviour.shape)
    np.add.at(counts, (log.states, log.actions), 1)
    return counts


def penalised_table(log, penalty):
    rewards = log.rewards - penalty / np.sqrt(tries(log)[log.states, log.actions])
    worst = rewards.min() / (1 - lesson.GAMMA)
    return lesson.offline_q_learning(log._replace(rewards=rewards), behaviour.shape, worst)


scores = {}
for penalty in (0, 1):
    tables = [penalised_table(log, penalty) for log in logs]
    scores[penalty] = np.array([grid.score(q.argmax(axis=1)) for q in tables])
    lesson.report(f"Penalty {penalty}: score", scores[penalty])
    lesson.report(f"Penalty {penalty}: first state's value", [q[start].max() for q in tables])
    support = [tries(log).flat[q.argmax()] for log, q in zip(logs, tables, strict=True)]
    print(f"  The highest entry's tries, as a median over the logs: {np.median(support):.0f}")
lesson.report("Paired gain in the score", scores[1] - scores[0])
