# %% [markdown]
# # 9. Learning from experience
#
# In lesson 8 we planned with the transition table. A real ranger has no such table, because nobody
# knows the risks. Here the agent walks the same simulated map, and learns from its states and
# rewards alone.
#
# ## Aims
#
# - Write Monte Carlo control, SARSA and Q-learning.
# - Score each learnt policy exactly, against the optimum.
# - Tell an on-policy method from an off-policy one by the values that it learns.
# - Compare methods over several random seeds, with 95% intervals.

# %% [markdown]
# ## The idea
#
# We cannot compute an expected value without the table, but we can average samples. All three
# methods keep a table $Q(s, a)$. It estimates the *return* after action $a$ in state $s$: the sum
# of the rewards that follow, discounted by $\gamma$ for each step.
#
# At step $t$ the ranger takes action $A_t$ in state $S_t$. It gets the reward $R_{t+1}$, and
# reaches $S_{t+1}$. From such steps a method builds a *target* $U_t$, a noisy estimate of the
# return. The *error* $\delta_t$ is the distance from the table's entry to the target:
#
# $$\delta_t = U_t - Q(S_t, A_t).$$
#
# The entry then moves a fraction $\alpha$ of that distance. $\alpha$ is the *learning rate*:
#
# $$Q(S_t, A_t) \leftarrow Q(S_t, A_t) + \alpha \, \delta_t.$$
#
# The methods differ only in the target. All three explore $\varepsilon$-greedily: with probability
# $\varepsilon$ they act at random, and otherwise they take the action with the greatest $Q$.

# %%
import itertools

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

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
# Play a whole episode, which ends at step $T$. The target is $G_t$, the return that really
# followed. We compute it backwards from $G_T = 0$:
#
# $$U_t = G_t = R_{t+1} + \gamma \, G_{t+1}.$$
#
# This is the *every-visit* form, which updates a pair each time that it occurs.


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
# A return adds up many random rewards, so its variance is high. A *temporal-difference* method
# takes one real reward, and lets its own estimate stand for the rest.
# SARSA uses the action that it will really take next:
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
# ## Q-learning
#
# Q-learning uses the best next action, whichever one it then takes:
#
# $$U_t = R_{t+1} + \gamma \, \max_a Q(S_{t+1}, a).$$
#
# So it is *off-policy*: it learns the optimal values while it behaves in another way. SARSA and
# Monte Carlo are *on-policy*: they learn the values of the exploring policy itself.


# %%
def q_learning(env, q, alpha, epsilon, rng):
    """Play one episode, and update `q` in place after every step."""
    state, _ = env.reset()
    done = False
    while not done:
        action = epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        target = reward if terminated else reward + GAMMA * q[next_state].max()
        q[state, action] += alpha * (target - q[state, action])
        state, done = next_state, terminated or truncated


# %% [markdown]
# ## Training
#
# The rate $\alpha$ falls to 0, so that the noise averages out at the end, and $\varepsilon$ falls
# from 0.5 to 0.1. Monte Carlo's targets are noisier, so it does best with a smaller $\alpha$.
# The table starts at 0, above every true value, so an untried action looks good and gets tried.
#
# We keep 25 copies of the table along the way, and score the greedy policy of each.


# %%
FIRST_ALPHA = {monte_carlo: 0.1, sarsa: 0.2, q_learning: 0.2}


def train(method, env, seed, episodes):
    """Returns 25 evenly spaced copies of Q. The last is the final one."""
    rng = np.random.default_rng(seed)
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    q, copies = np.zeros((env.observation_space.n, env.action_space.n)), []
    for episode in range(episodes):
        remaining = 1 - episode / episodes
        method(env, q, FIRST_ALPHA[method] * remaining, 0.1 + 0.4 * remaining, rng)
        while len(copies) < 25 * (episode + 1) // episodes:
            copies.append(q.copy())
    return copies


# %%
METHODS = {"Monte Carlo": monte_carlo, "SARSA": sarsa, "Q-learning": q_learning}
runs = {
    name: [train(method, env, seed, EPISODES) for seed in range(SEEDS)]
    for name, method in METHODS.items()
}

# %% [markdown]
# ## Learning curves
#
# A policy's score is exact, but the policy depends on the seed that it was trained with. Let
# $\bar x$ be the mean of $n$ seeds' results, and $\hat\sigma$ their standard deviation. Student's
# 95% interval for the method's true mean is
#
# $$\bar x \pm c \, \hat\sigma / \sqrt{n},$$
#
# where $c$ comes from the $t$ distribution, and is 2.78 for five seeds.


# %%
def interval(samples):
    """The mean over the first axis, and the low and the high end of its 95% interval."""
    mean = np.mean(samples, axis=0)
    half_width = stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples, axis=0)
    return mean, mean - half_width, mean + half_width


def report(name, samples):
    mean, low, high = interval(samples)
    print(f"  {name:28} {mean:6.3f}  (95% interval {low:.3f} to {high:.3f})")


# %%
steps = np.arange(1, 26) * EPISODES * 200 / 25
best_values = grid.optimal_q(GAMMA).max(axis=1)
start, _ = env.reset()
rule_score = grid.score(nearest_snare(env))

scores, estimates = {}, {}  # For each method, an array by seed and then by copy.
figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
for name, tables in runs.items():
    scores[name] = np.array([[grid.score(q.argmax(axis=1)) for q in copies] for copies in tables])
    estimates[name] = np.array([[q[start].max() for q in copies] for copies in tables])
    for panel, curves in ((left, scores[name]), (right, estimates[name])):
        mean, low, high = interval(curves)
        panel.plot(steps, mean, label=name)
        panel.fill_between(steps, low, high, alpha=0.2)
left.axhline(1, color="black", linestyle="--", label="Exact optimum")
left.axhline(rule_score, color="grey", linestyle=":", label="Nearest snare")
left.set(xlabel="Steps", ylabel="Score of the greedy policy")
right.axhline(best_values[start], color="black", linestyle="--")
right.set(xlabel="Steps", ylabel="Estimated value of the first state")
left.legend()
figure.suptitle(f"Mean and 95% interval of {SEEDS} seeds, on a simulated map")
plt.show()

# %% [markdown]
# ## Which method is better?
#
# To compare two methods, find the interval of their *difference*. Runs with the same seed share the
# environment's random numbers, so we subtract seed by seed: a *paired* comparison. If the interval
# holds 0, these seeds do not say which method is better. Its ends still say how large the
# difference could be.

# %%
final = {name: curves[:, -1] for name, curves in scores.items()}
print(f"Final score. Nearest snare gets {rule_score:.3f}.")
for name in METHODS:
    report(name, final[name])
print("Paired difference in the final score.")
for first, second in itertools.combinations(reversed(METHODS), 2):
    report(f"{first} - {second}", final[first] - final[second])
print(f"Final estimate of the first state's value. The optimal value is {best_values[start]:.3f}.")
for name in METHODS:
    report(name, estimates[name][:, -1])

# %% [markdown]
# ## What did Q-learning learn?
#
# The agent can only learn about states that it meets. The top row has one snare, which is common.
# The bottom row has three, which a good ranger seldom lets happen.

# %%
learnt, exact = runs["Q-learning"][0][-1], grid.optimal_q(GAMMA)
figure, panels = plt.subplots(2, 2, figsize=(9.5, 7.6), layout="constrained")
for row, snares in zip(panels, ([3], [0, 1, 2]), strict=True):
    for panel, name, q in zip(row, ["Q-learning", "Exact"], [learnt, exact], strict=True):
        grid.draw_policy(q.argmax(axis=1), snares, values=q.max(axis=1), ax=panel)
        panel.set_title(name)
    row[0].collections[0].set_clim(row[1].collections[0].get_clim())  # One colour scale a row.
plt.show()

# %% [markdown]
# Some arrows differ, and yet the score is high. A wrong action costs little if it is almost as good
# as the best, or if its state is seldom met. Inside the red loops nothing is learnt: no step ends
# with the ranger on a snare, so those states never occur.

# %% [markdown]
# ## What to notice
#
# - **The temporal-difference methods beat Monte Carlo here.** Both paired intervals lie above 0.
# - **Five seeds do not separate SARSA from Q-learning.** Their interval holds 0, and it puts any
#   difference below 0.02.
# - **Half a million steps only draw level with a simple rule.** The intervals of SARSA and
#   Q-learning both hold the score of "walk to the nearest snare". Planning scored 0.999 with no
#   steps at all: see [the gridworld's page](../docs/environments/grid.md#reference-scores).
# - **Q-learning estimates the optimal value, though it never stops exploring.** Its interval holds
#   that value. The intervals of the on-policy methods lie below it, because those methods count the
#   cost of their own random moves.
# - These results are for one map, with these settings. They do not rank the methods in general.

# %% [markdown]
# ## Exercises
#
# For exercises 1 and 2, train five seeds for 200 episodes each on a tiny map: give `gym.make` the
# arguments `desc=["1.H..2", "#.##.#"]` and `risks=[0.02, 0.1]`.
#
# 1. Why must $\alpha$ fall? If an entry's targets are independent, with variance $\sigma^2$, find
#    the variance at which a constant $\alpha$ leaves the entry. Then start Q-learning from the
#    exact `optimal_q`, and measure how far it drifts with $\alpha = 0.2$ and with $\alpha = 0.02$.
# 2. Write Expected SARSA, whose target averages $Q(S_{t+1}, a)$ over the exploring policy. Compare
#    its score with SARSA's, with a paired interval.
# 3. Change one line of lesson 8's value iteration, so that it finds the table that SARSA converges
#    to at a fixed $\varepsilon$. Score its greedy policy for $\varepsilon$ = 0, 0.1, 0.5 and 1. Has
#    this lesson's SARSA converged?
# 4. Monte Carlo's returns are cut short by the end of the episode. If every reward is the same,
#    what share of the endless return is missing, on average over the 200 steps? What share is
#    missing if we skip the updates for the last 30 steps?
# 5. Most environments have no exact score. Compare the optimal policy with the nearest-snare rule
#    by playing 10 episodes of each, and then 400. How many episodes does it take to measure the
#    gap that `grid.evaluate` gives?
