# %% [markdown]
# # 12. Learning from logs
#
# A park will not let an agent experiment on its animals. But it may have a *log* of what its
# rangers did, and of what followed. Here the logs come from lesson 6's simulated map, so we can
# mark what we learn from them.
#
# ## Aims
#
# - Estimate one policy's return from another policy's log, in four ways.
# - See what a long episode does to importance sampling.
# - Learn a policy from a log, and see how that fails where the log has gaps.
#
# ## The idea
#
# The rangers followed a *behaviour policy* $b$. We want the expected return of a *target policy*
# $\pi$, which nobody has played. This is *off-policy evaluation*. The *importance ratio* says how
# much likelier $\pi$ was than $b$ to take the logged action:
#
# $$\rho_t = \frac{\pi(A_t \mid S_t)}{b(A_t \mid S_t)}.$$
#
# The map treats both policies alike. So the product of the ratios says how much likelier $\pi$ was
# to play the whole episode, as far as step $t$:
#
# $$\rho_{0:t} = \rho_0 \, \rho_1 \cdots \rho_t.$$
#
# An episode of $T$ steps then counts with the *weight* $\rho_{0:T-1}$. We must know $b$, and it
# must sometimes take every action that $\pi$ takes. Our truth is `evaluate`: the expected sum of an
# episode's rewards. So the returns in this part have no discount, and end with the episode.

# %%
from itertools import pairwise
from typing import NamedTuple

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

EPISODES = 500  # In each log for evaluation.
LOGS = 50
OFFLINE_EPISODES = 100  # This and the next two are for offline Q-learning.
SEEDS = 10
GAMMA = 0.9


class Log(NamedTuple):
    """Each array has a row for each episode, and a column for each step."""

    states: np.ndarray
    actions: np.ndarray
    rewards: np.ndarray
    next_states: np.ndarray


def record(env, policy, episodes, seed):
    rng, steps = np.random.default_rng(seed), []
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    thresholds = policy.cumsum(axis=1)[:, :-1]
    for _ in range(episodes):
        state, truncated = env.reset()[0], False
        while not truncated:  # This task never terminates.
            action = thresholds[state].searchsorted(rng.random())  # Faster than rng.choice.
            next_state, reward, _, truncated, _ = env.step(action)
            steps.append((state, action, reward, next_state))
            state = next_state
    return Log(*(np.reshape(column, (episodes, -1)) for column in zip(*steps, strict=True)))


def noisy_rule(env, epsilon):
    """Walk to the nearest snare, but act at random with probability epsilon."""
    return (1 - epsilon) * np.eye(5)[nearest_snare(env)] + epsilon / 5


# %% [markdown]
# ## Importance sampling
#
# *Ordinary* importance sampling multiplies each episode's return $G_0$ by its weight, and takes the
# mean. It is *unbiased*: over many logs, it is right on average. The *weighted* form divides by the
# sum of the weights, in place of the number of episodes. That adds a bias, but keeps the estimate
# within the range of the logged returns.


# %%
def episode_weights(log, target, behaviour):
    return (target[log.states, log.actions] / behaviour[log.states, log.actions]).prod(axis=1)


def ordinary(log, target, behaviour):
    return np.mean(episode_weights(log, target, behaviour) * log.rewards.sum(axis=1))


def weighted(log, target, behaviour):
    return np.average(log.rewards.sum(axis=1), weights=episode_weights(log, target, behaviour))


# %% [markdown]
# ## Fitted Q evaluation
#
# This method needs no ratios. Let $Q_t$ estimate the rest of $\pi$'s return from step $t$, and let
# $V_t(s)$ be its mean over $\pi$'s actions. Start from $V_T = 0$, and work backwards. Fit $Q_t$ to
# the targets
#
# $$U_t = R + V_{t+1}(s'),$$
#
# where $R$ and $s'$ are a logged step's reward and next state. The map's rules never change, so
# every logged step serves for every $t$. For a table, the best fit is each entry's mean target. An
# entry with no data needs a guess, and a wrong guess is a bias. We guess the mean of all targets.


# %%
def fit(log, targets, shape, guess):
    """A table of the mean target of each state and action, or `guess` where the log has none."""
    sums, counts = np.zeros(shape), np.zeros(shape)
    np.add.at(sums, (log.states, log.actions), targets)
    np.add.at(counts, (log.states, log.actions), 1)
    return np.where(counts > 0, sums / np.maximum(counts, 1), guess)


def fitted_tables(log, target):
    """The table Q for each step of an episode, from the first."""
    values, tables = np.zeros(len(target)), []
    for _ in range(log.states.shape[1]):
        targets = log.rewards + values[log.next_states]
        tables.insert(0, fit(log, targets, target.shape, targets.mean()))
        values = (target * tables[0]).sum(axis=1)
    return tables


def fitted(log, target, behaviour):
    first_values = (target * fitted_tables(log, target)[0]).sum(axis=1)
    return first_values[log.states[:, 0]].mean()


# %% [markdown]
# ## The doubly robust estimate
#
# Start from the fitted values, and use the ratios only to correct their errors. For each episode,
# work backwards from $U_T = 0$ to its estimate $U_0$:
#
# $$U_t = V_t(S_t) + \rho_t \, (R_{t+1} + U_{t+1} - Q_t(S_t, A_t)).$$
#
# It is unbiased if either the ratios or the tables are right, which gives it its name. That needs
# tables that were fitted to other episodes, so each half of the log uses the other half's.


# %%
def corrected_returns(log, tables, target, behaviour):
    total = 0.0
    for t, q in reversed(list(enumerate(tables))):
        s, a = log.states[:, t], log.actions[:, t]
        error = log.rewards[:, t] + total - q[s, a]
        total = (target[s] * q[s]).sum(axis=1) + target[s, a] / behaviour[s, a] * error
    return total


def doubly_robust(log, target, behaviour):
    even, odd = (Log(*(array[start::2] for array in log)) for start in (0, 1))
    first = corrected_returns(even, fitted_tables(odd, target), target, behaviour)
    second = corrected_returns(odd, fitted_tables(even, target), target, behaviour)
    return np.mean([*first, *second])


# %% [markdown]
# ## Short episodes and long ones
#
# The rangers act at random in 40% of their steps. What would they gain by cutting that to 10%? All
# four methods read the same logs, so we pair their absolute errors. Nothing here was tuned.


# %%
def report(name, samples):
    mean, half = np.mean(samples), stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples)
    print(f"  {name:36} {mean:6.2f}  (95% interval {mean - half:.2f} to {mean + half:.2f})")


METHODS = {
    "Ordinary": ordinary,
    "Weighted": weighted,
    "Doubly robust": doubly_robust,
    "Fitted": fitted,
}
errors, heaviest, truths = {}, {}, {}
figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
for panel, horizon in zip(panels, [10, 40], strict=True):
    env = gym.make("RankedPatrolGrid-v0", max_episode_steps=horizon)
    target, behaviour = noisy_rule(env, 0.1), noisy_rule(env, 0.4)
    truth = truths[horizon] = env.unwrapped.evaluate(target)
    logs = [record(env, behaviour, EPISODES, seed) for seed in range(LOGS)]
    print(f"{horizon} steps: the exact return is {truth:.2f}")
    weights = np.array([episode_weights(log, target, behaviour) for log in logs])
    heaviest[horizon] = 100 * weights.max(axis=1) / weights.sum(axis=1)
    report("Heaviest episode's % of the weight", heaviest[horizon])
    for row, (name, method) in enumerate(METHODS.items()):
        errors[name, horizon] = np.array([method(log, target, behaviour) for log in logs]) - truth
        report(f"{name}: bias", errors[name, horizon])
        report(f"{name}: absolute error", abs(errors[name, horizon]))
        panel.plot(truth + errors[name, horizon], [row] * LOGS, "|", markersize=18)
    for first, second in pairwise(METHODS):
        report(f"{first} - {second}", abs(errors[first, horizon]) - abs(errors[second, horizon]))
    panel.axvline(truth, color="black", linestyle="--")
    panel.set(yticks=range(len(METHODS)), yticklabels=METHODS, ylim=(-0.5, len(METHODS) - 0.5))
    panel.set(title=f"Simulated episodes of {horizon} steps", xlabel="Each log's estimate")
plt.show()

# %% [markdown]
# ## Offline Q-learning
#
# Can a log give a better policy than the one that made it? *Fitted Q iteration* is Q-learning on a
# whole log at once. It fits $Q$, again and again, to the discounted targets
#
# $$U = R + \gamma \max_a Q(s', a).$$
#
# The maximum also reads entries that have no data. Our rewards are never above 0, so the usual
# guess of 0 makes those look best. An agent that can act would try them, and learn better. A log
# cannot be extended. A *pessimistic* guess is the return from getting the log's worst reward for
# ever. We try both, on logs from rangers who act at random in a share $\varepsilon$ of their steps.


# %%
def offline_q_learning(log, shape, guess):
    q = np.zeros(shape)
    for _ in range(150):
        q = fit(log, log.rewards + GAMMA * q.max(axis=1)[log.next_states], shape, guess)
    return q


env = gym.make("RankedPatrolGrid-v0")
grid, scores, promised = env.unwrapped, {}, {}
start = grid.encode(grid.post)
print(f"No policy's first state is worth more than {grid.optimal_q(GAMMA)[start].max():.2f}.")
for epsilon in (0.0, 0.5, 1.0):
    behaviour = noisy_rule(env, epsilon)
    logs = [record(env, behaviour, OFFLINE_EPISODES, seed) for seed in range(SEEDS)]
    print(f"epsilon = {epsilon}: the rangers score {grid.score(behaviour):.2f}")
    gaps = [np.isnan(fit(log, log.rewards, behaviour.shape, np.nan)).mean() for log in logs]
    report("% of entries with no data", 100 * np.array(gaps))
    for name, caution in [("Guess of 0", 0), ("Pessimistic", 1 / (1 - GAMMA))]:
        qs = [offline_q_learning(log, behaviour.shape, caution * log.rewards.min()) for log in logs]
        scores[name, epsilon] = [grid.score(q.argmax(axis=1)) for q in qs]
        promised[name, epsilon] = [q[start].max() for q in qs]
        report(f"{name}: score", scores[name, epsilon])
        report(f"{name}: first state's value", promised[name, epsilon])

# %% [markdown]
# ## What to notice
#
# - **Long episodes defeat importance sampling.** At 10 steps, the heaviest of 500 episodes has less
#   than a tenth of the weight. At 40 steps it has over a third, on average. The ordinary estimate
#   is unbiased, and yet its mean absolute error is then more than half of the true return.
# - **At 40 steps each method beats the one before:** ordinary, weighted, doubly robust and fitted.
# - **Fitted Q evaluation is biased.** At both lengths, the interval of its bias lies above 0. It
#   has an easy task here: the states are few, and they have the Markov property.
# - **A good log can teach a bad policy.** From rangers who never explore, the guess of 0 learns a
#   policy that is worse than random actions. Changing only that guess lifts the score above 0.9.
# - **With pessimism, the policy beats the rangers who explore,** but not those who never do.
# - **Do not trust the learner's own values.** On the logs that explore, even the pessimistic table
#   promises more than any policy can earn.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/12_learning_from_logs.py` checks them all. `log` is a `Log`, and
# `target[s, a]` and `behaviour[s, a]` are probabilities.
#
# ### 1. Per-decision importance sampling
#
# A reward cannot depend on the actions that come after it. So give $R_{t+1}$ only the weight
# $\rho_{0:t}$. Add a discount too, and take the mean over episodes of
#
# $$\sum_{t=0}^{T-1} \gamma^t \, \rho_{0:t} \, R_{t+1}.$$


# %%
def per_decision(log, target, behaviour, gamma):
    """Returns one number: the estimate of the target policy's discounted return."""
    # Your code here.


check(per_decision)

# %% [markdown]
# ### 2. Its weighted form
#
# At each step $t$, average the episodes' rewards $R_{t+1}$ with the weights $\rho_{0:t}$, scaled to
# sum to 1. Then add up those averages, with their discounts.


# %%
def weighted_per_decision(log, target, behaviour, gamma):
    """Returns one number, as above. No step's weights are all 0."""
    # Your code here.


check(weighted_per_decision)

# %% [markdown]
# ### 3. The effective sample size
#
# Uneven weights waste data. With sums over episodes, the log at step $t$ is worth about
# $(\sum \rho_{0:t})^2 / \sum \rho_{0:t}^2$ episodes of equal weight. A real log can tell you this.


# %%
def effective_sizes(log, target, behaviour):
    """Returns an array with the effective sample size at each step."""
    # Your code here.


check(effective_sizes)

# %% [markdown]
# ## Questions
#
# 1. Mark your two estimates, with $\gamma = 1$, on episodes of 40 steps. Where do they rank?
# 2. At $\varepsilon = 0.5$, why does the pessimistic table promise too much? Let $N(s, a)$ count
#    the log's tries, and subtract $1 / \sqrt{N(s, a)}$ from each reward. What changes?
