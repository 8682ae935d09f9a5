# %% [markdown]
# # 8. Control: learning a policy from experience
#
# Lesson 6 found the best policy from the transition table. A real ranger has no such table, because
# nobody knows the risks. Here the agent walks the same simulated map, and improves its policy from
# its states and rewards alone.
#
# ## Aims
#
# - Use Monte Carlo control, SARSA and Q-learning, and score each learnt policy exactly.
# - Tell an on-policy method from an off-policy one.
# - Tell what is due to a method from what is due to its settings.
#
# ## The idea
#
# Lesson 7 learnt the values of states. With no table to look ahead in, choosing an action needs the
# values of actions, $Q(s, a)$. As before, an entry moves a share $\alpha$ of the way to a target
# $U_t$, which is a noisy estimate of the return:
#
# $$Q(S_t, A_t) \leftarrow Q(S_t, A_t) + \alpha \, [U_t - Q(S_t, A_t)].$$
#
# The methods differ only in the target. All explore $\varepsilon$-greedily: with probability
# $\varepsilon$ they act at random, and otherwise they take the action with the greatest $Q$.

# %%
import functools
import itertools

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

GAMMA = 0.9
EPISODES = 2_500  # Of 200 steps each: half a million steps.
SEEDS = 5

env = gym.make("RankedPatrolGrid-v0")
grid = env.unwrapped  # Only for scoring. The agents use `reset` and `step` alone.


# %%
def epsilon_greedy(q, state, epsilon, rng):
    if rng.random() < epsilon:
        return rng.integers(q.shape[1])
    return q[state].argmax()


# %% [markdown]
# ## Monte Carlo
#
# Play a whole episode. The target is the return that really followed, $G_t$, which we compute
# backwards from $G_T = 0$. This is the *every-visit* form, which updates at each visit to a pair.


# %%
def monte_carlo(env, q, alpha, epsilon, rng):
    """Play one episode, and then update `q` in place."""
    state, _ = env.reset()
    episode, done = [], False
    while not done:
        action = epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        episode.append((state, action, reward))
        state, done = next_state, terminated or truncated
    target = 0.0
    for state, action, reward in reversed(episode):
        target = reward + GAMMA * target
        q[state, action] += alpha * (target - q[state, action])


# %% [markdown]
# ## SARSA
#
# SARSA takes one real reward, and then its own estimate for the action that it will take next:
#
# $$U_t = R_{t+1} + \gamma \, Q(S_{t+1}, A_{t+1}).$$
#
# An episode here is *truncated* by a time limit, and never *terminated*: the snares go on after
# step 200. So the last target keeps its second term. Only a terminal state is worth 0.


# %%
def sarsa(env, q, alpha, epsilon, rng):
    """Play one episode, and update `q` in place after every step."""
    state, _ = env.reset()
    action, done = epsilon_greedy(q, state, epsilon, rng), False
    while not done:
        next_state, reward, terminated, truncated, _ = env.step(action)
        next_action = epsilon_greedy(q, next_state, epsilon, rng)
        target = reward if terminated else reward + GAMMA * q[next_state, next_action]
        q[state, action] += alpha * (target - q[state, action])
        state, action, done = next_state, next_action, terminated or truncated


# %% [markdown]
# ## Expected SARSA and Q-learning
#
# *Expected SARSA* averages over the next action, with the probabilities of a *target policy* $\pi$:
#
# $$U_t = R_{t+1} + \gamma \, \sum_a \pi(a \mid S_{t+1}) \, Q(S_{t+1}, a).$$
#
# Nothing requires $\pi$ to be the policy that plays. If it is the greedy one, the sum is
# $\max_a Q(S_{t+1}, a)$, and the method is *Q-learning*. That is *off-policy*: it learns the best
# policy's values while it explores. SARSA and Monte Carlo are *on-policy*: they learn the values of
# the exploring policy itself.


# %%
def expected_sarsa(env, q, alpha, epsilon, rng, target_policy):
    """`target_policy` turns one state's action values into probabilities."""
    state, _ = env.reset()
    done = False
    while not done:
        action = epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        value = 0 if terminated else target_policy(q[next_state]) @ q[next_state]
        q[state, action] += alpha * (reward + GAMMA * value - q[state, action])
        state, done = next_state, terminated or truncated


def greedy(values):
    probabilities = np.zeros(len(values))
    probabilities[values.argmax()] = 1
    return probabilities


METHODS = {
    "Monte Carlo": monte_carlo,
    "SARSA": sarsa,
    "Q-learning": functools.partial(expected_sarsa, target_policy=greedy),
}

# %% [markdown]
# ## Which method is better?
#
# $\alpha$ falls to 0, so that the noise averages out, and $\varepsilon$ falls to 0.1. The table
# starts at 0, above every true value, so an untried action looks good and gets tried. The settings
# were tuned for half a million steps, on other seeds.
#
# A policy's score is exact, but the policy depends on the training seed. So we take five seeds, and
# give Student's 95% interval. Runs with one seed share the environment's random numbers, so a
# difference is *paired*: taken seed by seed. If its interval holds 0, the seeds cannot tell.

# %%
FIRST_ALPHA = {"Monte Carlo": 0.1, "SARSA": 0.2, "Q-learning": 0.2}


def train(name, env, seed, episodes, first_value=0.0, first_alpha=None, first_epsilon=0.5):
    """Returns 10 evenly spaced copies of Q. The last is the final one."""
    rng = np.random.default_rng(seed)
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    q, copies = np.full((env.observation_space.n, env.action_space.n), first_value), []
    for episode in range(episodes):
        remaining = 1 - episode / episodes
        alpha = (first_alpha or FIRST_ALPHA[name]) * remaining
        METHODS[name](env, q, alpha, 0.1 + (first_epsilon - 0.1) * remaining, rng)
        while len(copies) < 10 * (episode + 1) // episodes:
            copies.append(q.copy())
    return copies


def interval(samples):
    """The mean over the first axis, and the low and the high end of its 95% interval."""
    mean = np.mean(samples, axis=0)
    half_width = stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples, axis=0)
    return mean, mean - half_width, mean + half_width


def report(name, samples):
    mean, low, high = interval(samples)
    print(f"{name:36} {mean:6.3f}  (95% interval {low:.3f} to {high:.3f})")


# %%
runs = {name: [train(name, env, seed, EPISODES) for seed in range(SEEDS)] for name in METHODS}
steps, rule_score, final = np.arange(1, 11) * EPISODES * 20, grid.score(nearest_snare(env)), {}
plt.figure(figsize=(7, 4), layout="constrained")
for name, tables in runs.items():
    curves = np.array([[grid.score(q.argmax(axis=1)) for q in copies] for copies in tables])
    final[name], (mean, low, high) = curves[:, -1], interval(curves)
    plt.plot(steps, mean, label=name)
    plt.fill_between(steps, low, high, alpha=0.2)
    report(name, final[name])
plt.axhline(rule_score, color="grey", linestyle=":", label=f"Nearest snare: {rule_score:.3f}")
plt.title(f"Mean and 95% interval of {SEEDS} seeds, on a simulated map")
plt.xlabel("Steps")
plt.ylabel("Score of the greedy policy")
plt.legend()
plt.show()

for first, second in itertools.combinations(reversed(METHODS), 2):
    report(f"{first} - {second}", final[first] - final[second])

# %% [markdown]
# ## Slow learning is partly the settings
#
# Give Q-learning a fifth of the steps. We try the settings above, and then bolder ones that were
# tuned for few steps: the table starts near the true values, and $\alpha$ and $\varepsilon$ at 1.

# %%
BOLD = {"first_value": -6.0, "first_alpha": 1, "first_epsilon": 1}
short = {}
for label, settings in {"Same settings": {}, "Bolder settings": BOLD}.items():
    tables = [train("Q-learning", env, s, EPISODES // 5, **settings)[-1] for s in range(SEEDS)]
    short[label] = np.array([grid.score(q.argmax(axis=1)) for q in tables])
    report(label, short[label])
report("Bolder - same", short["Bolder settings"] - short["Same settings"])

# %% [markdown]
# ## What do the values mean?
#
# SARSA counts the cost of its own random moves, so its values should be lower than Q-learning's.
# Is that the whole gap? We compute exactly what a table's greedy policy is worth when a tenth of
# its moves are random, as they are at the end of training.


# %%
def exact_value(q, epsilon):
    """The first state's value under the epsilon-greedy policy, by lesson 6's linear equations."""
    p, r = np.zeros((grid.n_states, grid.n_states)), np.zeros(grid.n_states)
    for s, values in enumerate(q):
        for a, chance in enumerate(epsilon / 5 + (1 - epsilon) * greedy(values)):
            for probability, next_state, reward, _ in grid.P[s][a]:
                p[s, next_state] += chance * probability
                r[s] += chance * probability * reward
    return np.linalg.solve(np.eye(grid.n_states) - GAMMA * p, r)[grid.encode(grid.post)]


optimal, exploring = (exact_value(grid.optimal_q(GAMMA), epsilon) for epsilon in (0, 0.1))
print(f"The best policy is worth {optimal:.3f}, and {exploring:.3f} if it explores.")
own = np.array([exact_value(copies[-1], 0.1) for copies in runs["SARSA"]])
report("SARSA's policy, exploring, is worth", own)
estimates = {}
for name in ("SARSA", "Q-learning"):
    estimates[name] = np.array([copies[-1][grid.encode(grid.post)].max() for copies in runs[name]])
    report(f"{name}'s estimate", estimates[name])

# %% [markdown]
# ## What to notice
#
# - **The temporal-difference methods beat Monte Carlo here,** and five seeds do not separate SARSA
#   from Q-learning. This is one map, so it does not rank the methods in general.
# - **Settings can matter more than the method.** With 100,000 steps, bolder settings raise
#   Q-learning's score by more than 0.2, far more than any gap between the methods.
# - **Q-learning estimates the optimal value, though it never stops exploring.**
# - **Exploring explains only about a quarter of SARSA's lower estimate.** About half of the gap is
#   plain error: the estimate lies below what SARSA's own policy is worth. So its table has not
#   converged, though its score is high: a good policy needs only the actions' order to be right.
#   The last quarter of the gap is what SARSA's policy loses against the best one.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell, `rankedpatrol check examples/08_control.py`
# checks them all. The checks use other environments than our map, and some of those terminate.
#
# ### 1. Q-learning
#
# Write it directly, with the maximum in its target. You may call `epsilon_greedy`.


# %%
def q_learning(env, q, alpha, epsilon, gamma, rng):
    """Play one epsilon-greedy episode, update `q[s, a]` after every step, and return `q`."""
    # Your code here.


check(q_learning)

# %% [markdown]
# ### 2. Double Q-learning
#
# The greatest of several noisy estimates is too high on average. So keep two tables, and let a fair
# coin pick the one to update. If that is $Q_1$, it picks the next action, and $Q_2$ values it:
#
# $$U_t = R_{t+1} + \gamma \, Q_2(S_{t+1}, \arg\max_a Q_1(S_{t+1}, a)).$$


# %%
def double_q_learning(q1, q2, step, alpha, gamma, rng):
    """Update one table, and return `q1, q2`.

    `step` is (state, action, reward, next_state, terminated, truncated).
    """
    # Your code here.


check(double_q_learning)

# %% [markdown]
# ## Questions
#
# 1. Why must $\alpha$ fall? If an entry's targets are independent, with variance $\sigma^2$, find
#    the variance at which a constant $\alpha$ leaves the entry. Then start your Q-learning from the
#    exact `optimal_q`, and measure how far it drifts with $\alpha = 0.2$ and with $\alpha = 0.02$.
# 2. Monte Carlo's returns are cut short by the end of the episode. If every reward is the same,
#    what share of the endless return is missing, on average over the 200 steps? What share is
#    missing if we skip the updates for the last 30 steps?
# 3. Most environments have no exact score. Compare the optimal policy with the nearest-snare rule
#    by playing 10 episodes of each, and then 400. How many episodes does it take to measure the
#    gap that `grid.evaluate` gives?
