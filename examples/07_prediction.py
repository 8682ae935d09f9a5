# %% [markdown]
# # 7. Prediction
#
# In lesson 6 we computed a policy's values from the transition table. A real ranger has no such
# table. Here we estimate the same values from steps on the simulated map, which is called
# *prediction*. The policy stays fixed, and the table serves only to mark the estimates.
#
# ## Aims
#
# - Estimate values by Monte Carlo, by TD(0), from $n$-step returns and with eligibility traces.
# - Compare the methods by their error against the exact values, each at its own best step size.
# - Tell an episode that is truncated from one that terminates.
#
# ## The idea
#
# A state's value $v_\pi(s)$ is an expected return, so we can estimate it by averaging samples. We
# keep a table of estimates $V$, which starts at 0. After a visit to the state $S_t$, a method
# builds a *target* $U_t$: a noisy guess at the return from there. The *error* $\delta_t$ is the
# target less the table's entry:
#
# $$\delta_t = U_t - V(S_t).$$
#
# The entry then moves by a fraction $\alpha$ of that error. $\alpha$ is the *step size*:
#
# $$V(S_t) \leftarrow V(S_t) + \alpha \, \delta_t.$$
#
# A large step size forgets the first guess quickly, and a small one averages out more noise.
#
# An episode can end in two ways. It *terminates* if the task is over, and then its last state is
# worth 0. It is *truncated* if we only stop watching, and then its last state still has a value.
# Our episodes are all truncated, after 200 steps: the poachers do not stop when the clock does.

# %%
from functools import partial
from itertools import combinations

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

GAMMA = 0.9
FEW_EPISODES = 20
EPISODES = 400
SEEDS = 20
TUNING_SEEDS = 5

env = gym.make("RankedPatrolGrid-v0")
grid = env.unwrapped
policy = 0.8 * np.eye(5)[nearest_snare(env)] + 0.2 / 5  # Lesson 6's rule, or 20% at random.


def record(env, policy, episodes, seed):
    """A list of episodes. Each is (states, rewards, terminated), with one more state than steps."""
    rng, recorded = np.random.default_rng(seed), []
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    for _ in range(episodes):
        states, rewards, done = [env.reset()[0]], [], False
        while not done:
            action = rng.choice(5, p=policy[states[-1]])
            state, reward, terminated, truncated, _ = env.step(action)
            states.append(state)
            rewards.append(reward)
            done = terminated or truncated
        recorded.append((states, rewards, terminated))
    return recorded


# %% [markdown]
# ## Monte Carlo
#
# Wait for the episode's last step $T$. The target is the return that really followed, which we
# compute backwards from $G_T = 0$:
#
# $$U_t = G_t = R_{t+1} + \gamma \, G_{t+1}.$$
#
# This is the *every-visit* form, which updates a state each time that it occurs. It needs episodes
# that terminate. In ours, the returns of the last few steps are cut short.


# %%
def monte_carlo(values, episode, alpha):
    """Like each method below, it learns from one episode and changes `values` in place."""
    states, rewards, _ = episode
    target = 0.0
    for t in reversed(range(len(rewards))):
        target = rewards[t] + GAMMA * target
        values[states[t]] += alpha * (target - values[states[t]])


# %% [markdown]
# ## TD(0) and n-step returns
#
# A return adds up many random rewards, so it is noisy. *Temporal-difference* (TD) learning takes
# one real reward, and lets its own estimate stand for the rest. This is called *bootstrapping*, and
# the method is TD(0):
#
# $$U_t = R_{t+1} + \gamma \, V(S_{t+1}).$$
#
# That target is less noisy, but it is biased for as long as $V$ is wrong. Between the two lies the
# *$n$-step return*, which takes $n$ real rewards, or as many as the episode has left:
#
# $$G_{t:t+n} = R_{t+1} + \cdots + \gamma^{n-1} R_{t+n} + \gamma^n \, V(S_{t+n}).$$


# %%
def n_step_td(values, episode, alpha, n):
    states, rewards, terminated = episode
    for t in range(len(rewards)):
        end = min(t + n, len(rewards))
        target = 0.0 if terminated and end == len(rewards) else values[states[end]]
        for reward in reversed(rewards[t:end]):
            target = reward + GAMMA * target
        values[states[t]] += alpha * (target - values[states[t]])


# %% [markdown]
# ## Eligibility traces
#
# An $n$-step method must wait $n$ steps for its target. TD($\lambda$) does not wait: it passes each
# error of TD(0) back to the states that led up to it. A state's *trace* $z(s)$ grows by 1 at each
# visit, and is multiplied by $\gamma \lambda$ at each step. Every state then moves by
#
# $$V(s) \leftarrow V(s) + \alpha \, \delta_t \, z(s).$$
#
# Here $\lambda$ is the *trace decay*, and not the weight of priority in the reward. At 0 the method
# is TD(0), and at 1 it is close to Monte Carlo.


# %%
def td_lambda(values, episode, alpha, trace_decay):
    states, rewards, terminated = episode
    traces = np.zeros(len(values))
    for t, reward in enumerate(rewards):
        later = 0.0 if terminated and t + 1 == len(rewards) else values[states[t + 1]]
        error = reward + GAMMA * later - values[states[t]]
        traces *= GAMMA * trace_decay
        traces[states[t]] += 1
        values += alpha * error * traces


# %% [markdown]
# ## Marking an estimate
#
# Lesson 6's policy evaluation gives the exact values. We report the root mean square (RMS) of
# $V(s) - v_\pi(s)$, with each state weighted by the long-run share of time that is spent there.


# %%
def exact_values_and_shares(grid, policy):
    p, r = np.zeros((grid.n_states, grid.n_states)), np.zeros(grid.n_states)
    for s, a in np.ndindex(policy.shape):
        for probability, next_state, reward, _ in grid.P[s][a]:
            p[s, next_state] += policy[s, a] * probability
            r[s] += policy[s, a] * probability * reward
    values, shares = np.zeros(grid.n_states), np.eye(grid.n_states)[grid.encode(grid.post)]
    for _ in range(500):
        values, shares = r + GAMMA * (p @ values), shares @ p
    return values, shares


def rms_errors(method, episodes, alpha, exact, shares):
    """The RMS error after each episode."""
    values, errors = np.zeros(len(exact)), []
    for episode in episodes:
        method(values, episode, alpha)
        errors.append(np.sqrt(shares @ (values - exact) ** 2))
    return errors


exact, shares = exact_values_and_shares(grid, policy)
print(f"The mean exact value is {shares @ exact:.1f}, and every estimate starts at 0.")

# %% [markdown]
# ## Tuning the step size
#
# One step size for all would favour whichever method it suits. So we tune each method's own, once
# for a short run and once for a long one. Tuning uses seeds from 10,000, and the test uses others.

# %%
METHODS = {
    "Monte Carlo": monte_carlo,
    "TD(0)": partial(n_step_td, n=1),
    "3-step TD": partial(n_step_td, n=3),
    "TD(0.5)": partial(td_lambda, trace_decay=0.5),
}
ALPHAS = [0.03, 0.045, 0.07, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0]
tuning = [record(env, policy, EPISODES, 10_000 + seed) for seed in range(TUNING_SEEDS)]
best_alpha = {}
figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained", sharey=True)
for name, method in METHODS.items():
    curves = [[rms_errors(method, run, alpha, exact, shares) for run in tuning] for alpha in ALPHAS]
    for panel, count in zip(panels, [FEW_EPISODES, EPISODES], strict=True):
        by_alpha = np.mean(curves, axis=1)[:, count - 1]
        best_alpha[name, count] = ALPHAS[by_alpha.argmin()]
        panel.semilogx(ALPHAS, by_alpha, ".-", label=name)
        panel.set(title=f"After {count} simulated episodes", xlabel="Step size", ylim=(0, 9))
panels[0].set_ylabel("RMS error")
panels[1].legend()
plt.show()

# %% [markdown]
# ## The test
#
# All methods learn from the same episodes, so we subtract their errors seed by seed. If the 95%
# interval of such a *paired* difference holds 0, these seeds do not say which method is better.


# %%
def report(name, samples):
    mean, half = np.mean(samples), stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples)
    print(f"  {name:32} {mean:6.2f}  (95% interval {mean - half:.2f} to {mean + half:.2f})")


runs = [record(env, policy, EPISODES, seed) for seed in range(SEEDS)]
errors = {}
for count in (FEW_EPISODES, EPISODES):
    print(f"RMS error after {count} episodes")
    for name, method in METHODS.items():
        alpha = best_alpha[name, count]
        ends = [rms_errors(method, run[:count], alpha, exact, shares)[-1] for run in runs]
        errors[name, count] = np.array(ends)
        report(f"{name}, alpha = {alpha}", errors[name, count])
    for first, second in combinations(METHODS, 2):
        report(f"{first} - {second}", errors[first, count] - errors[second, count])

# %% [markdown]
# ## Truncation is not termination
#
# A common bug treats every ending as a termination. To see its cost, we cut the same episodes into
# pieces of 10 steps, and give them to TD(0) with the right label and with the wrong one.

# %%
td, alpha = METHODS["TD(0)"], best_alpha["TD(0)", EPISODES]
starts = range(0, grid.horizon, 10)
for terminated in (False, True):
    errors[terminated] = []
    for run in runs:
        pieces = [(s[t : t + 11], r[t : t + 10], terminated) for s, r, _ in run for t in starts]
        errors[terminated].append(rms_errors(td, pieces, alpha, exact, shares)[-1])
    report(f"TD(0), terminated = {terminated}", errors[terminated])

# %% [markdown]
# ## What to notice
#
# - **The better method depends on how much data there is.** Monte Carlo beats TD(0) after 20
#   episodes, and loses to it after 400. Question 1 asks how much the first guess of 0 matters.
# - **Methods between the two are a safe choice.** The 3-step return and TD(0.5) each beat TD(0) in
#   the short run, and Monte Carlo in the long one.
# - **No step size suits all.** In both runs, Monte Carlo is tuned to a smaller one than TD(0). And
#   every method is tuned to a smaller one in the long run than in the short.
# - **Taking truncation for termination more than doubles the error** on episodes of 10 steps. With
#   the right label, cutting the episodes changes nothing for TD(0).
# - These results are for one policy on one map, with step sizes that stay constant.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/07_prediction.py` checks them all.
#
# ### 1. First-visit Monte Carlo
#
# Use no step size. A state's estimate is the plain mean of the returns that follow its *first*
# visit in each episode. An episode that never visits the state does not count.


# %%
def first_visit_values(episodes, n_states, gamma):
    """The episodes are like `record`'s, but all terminate. Returns V, with 0 for unseen states."""
    # Your code here.


check(first_visit_values)

# %% [markdown]
# ### 2. TD(0) as it happens
#
# TD(0) needs no record of an episode. Write it as a loop on an environment, with an update after
# every step. The check's episodes end in both ways, and its environment has three actions.


# %%
def td_zero(env, policy, values, alpha, gamma, rng):
    """Play one episode, where `policy[s, a]` is a probability. Returns the updated `values`."""
    # Your code here.


check(td_zero)

# %% [markdown]
# ### 3. The λ-return
#
# Traces approximate a target $U_t$ that averages all the $n$-step returns, with weights in
# proportion to $\lambda^{n-1}$. The last step's target is that of TD(0), and each earlier one is
#
# $$U_t = R_{t+1} + \gamma \, (1 - \lambda) \, V(S_{t+1}) + \gamma \, \lambda \, U_{t+1}.$$


# %%
def lambda_returns(values, episode, gamma, trace_decay):
    """`episode` is (states, rewards, terminated). Returns each step's target, from the first."""
    # Your code here.


check(lambda_returns)

# %% [markdown]
# ## Questions
#
# 1. Start every estimate at the first episode's mean reward, divided by $1 - \gamma$. Tune again
#    for the short run. Does Monte Carlo still beat TD(0)?
# 2. Why does a constant step size never reach the exact values? Start TD(0) from them, and measure
#    how far it drifts at $\alpha = 0.2$ and at $\alpha = 0.02$.
