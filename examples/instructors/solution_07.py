# %% [markdown]
# # Solutions to lesson 7
#
# The map is simulated.

# %%
from functools import partial

import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

EPISODES = 20
DRIFT_EPISODES = 200
SEEDS = 10

lesson = definitions(7)

# %% [markdown]
# ## Exercise 1. First-visit Monte Carlo
#
# Returns are computed backwards, so a set of the states seen so far would pick out last visits.


# %%
def first_visit_values(episodes, n_states, gamma):
    sums, counts = np.zeros(n_states), np.zeros(n_states)
    for states, rewards, _ in episodes:
        total = 0.0
        for t in reversed(range(len(rewards))):
            total = rewards[t] + gamma * total
            if states[t] not in states[:t]:
                sums[states[t]] += total
                counts[states[t]] += 1
    return sums / np.maximum(counts, 1)


check(first_visit_values)

# %% [markdown]
# ## Exercise 2. TD(0) as it happens
#
# Either flag ends the loop, but only `terminated` changes the target.


# %%
def td_zero(env, policy, values, alpha, gamma, rng):
    state, _ = env.reset()
    done = False
    while not done:
        action = rng.choice(policy.shape[1], p=policy[state])
        next_state, reward, terminated, truncated, _ = env.step(action)
        target = reward if terminated else reward + gamma * values[next_state]
        values[state] += alpha * (target - values[state])
        state, done = next_state, terminated or truncated
    return values


check(td_zero)

# %% [markdown]
# ## Exercise 3. The λ-return


# %%
def lambda_returns(values, episode, gamma, trace_decay):
    states, rewards, terminated = episode
    targets = np.zeros(len(rewards))
    later = 0.0 if terminated else values[states[-1]]
    for t in reversed(range(len(rewards))):
        targets[t] = rewards[t] + gamma * later
        later = (1 - trace_decay) * values[states[t]] + trace_decay * targets[t]
    return targets


check(lambda_returns)

# %% [markdown]
# ## Question 1. A better first guess
#
# Both errors fall, and the paired interval now holds 0. So Monte Carlo's lead in the short run came
# from the first guess. Its targets do not use the table, and those of TD(0) inherit its error.

# %%
env = gym.make("RankedPatrolGrid-v0")
policy = 0.8 * np.eye(5)[nearest_snare(env)] + 0.2 / 5
exact, shares = lesson.exact_values_and_shares(env.unwrapped, policy)
td = partial(lesson.n_step_td, n=1)


def final_errors(method, runs, alpha, first_values):
    """Each run's RMS error. `first_values` gives the table that a run starts from."""
    errors = []
    for run in runs:
        values = first_values(run)
        for episode in run:
            method(values, episode, alpha)
        errors.append(np.sqrt(shares @ (values - exact) ** 2))
    return np.array(errors)


def first_guess(run):
    _, rewards, _ = run[0]
    return np.full(len(exact), np.mean(rewards) / (1 - lesson.GAMMA))


tuning = [lesson.record(env, policy, EPISODES, 10_000 + seed) for seed in range(SEEDS)]
runs = [lesson.record(env, policy, EPISODES, seed) for seed in range(SEEDS)]
errors = {}
for name, method in {"Monte Carlo": lesson.monte_carlo, "TD(0)": td}.items():
    by_alpha = [final_errors(method, tuning, alpha, first_guess).mean() for alpha in lesson.ALPHAS]
    alpha = lesson.ALPHAS[np.argmin(by_alpha)]
    errors[name] = final_errors(method, runs, alpha, first_guess)
    lesson.report(f"{name}, alpha = {alpha}", errors[name])
lesson.report("Monte Carlo - TD(0)", errors["Monte Carlo"] - errors["TD(0)"])

# %% [markdown]
# ## Question 2. A constant step size
#
# An update keeps $1 - \alpha$ of an entry, and adds $\alpha$ of a noisy target. If the targets are
# independent, with variance $\sigma^2$, the entry's variance settles at
#
# $$\frac{\alpha}{2 - \alpha} \, \sigma^2.$$
#
# So even a perfect table drifts. The formula predicts 3.3 times the error at 0.2 as at 0.02, and we
# measure between three and four times. To reach the exact values, the step size must fall to 0.

# %%
runs = [lesson.record(env, policy, DRIFT_EPISODES, seed) for seed in range(SEEDS)]
for alpha in (0.2, 0.02):
    lesson.report(
        f"Drift at alpha = {alpha}", final_errors(td, runs, alpha, lambda _: exact.copy())
    )
