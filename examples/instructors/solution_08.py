# %% [markdown]
# # Solutions to lesson 8
#
# The maps are simulated. Question 1 trains on a map of 32 states, so that five seeds are quick.

# %%
import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

EPISODES = 200
SEEDS = 5
FEW_EPISODES = 10  # In question 3.
MANY_EPISODES = 400

lesson = definitions(8)
env = gym.make("RankedPatrolGrid-v0")
grid = env.unwrapped
tiny = gym.make("RankedPatrolGrid-v0", desc=["1.H..2", "#.##.#"], risks=[0.02, 0.1])

# %% [markdown]
# ## Exercise 1. Q-learning
#
# The next action plays no part in the target, so it need not be drawn before the update.


# %%
def q_learning(env, q, alpha, epsilon, gamma, rng):
    state, _ = env.reset()
    done = False
    while not done:
        action = lesson.epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        target = reward if terminated else reward + gamma * q[next_state].max()
        q[state, action] += alpha * (target - q[state, action])
        state, done = next_state, terminated or truncated
    return q


check(q_learning)

# %% [markdown]
# ## Exercise 2. Double Q-learning
#
# `truncated` is not needed: a time limit does not change what the next state is worth.


# %%
def double_q_learning(q1, q2, step, alpha, gamma, rng):
    state, action, reward, next_state, terminated, _ = step
    updated, other = (q1, q2) if rng.random() < 0.5 else (q2, q1)
    best = updated[next_state].argmax()
    target = reward if terminated else reward + gamma * other[next_state, best]
    updated[state, action] += alpha * (target - updated[state, action])
    return q1, q2


check(double_q_learning)

# %% [markdown]
# ## Question 1. A constant step size
#
# Suppose that an entry's targets are independent, with variance $\sigma^2$. An update keeps
# $1 - \alpha$ of the entry and adds $\alpha$ of a target. So the entry's variance settles where
#
# $$\text{Var}\, Q = (1 - \alpha)^2 \, \text{Var}\, Q + \alpha^2 \sigma^2,$$
#
# which gives
#
# $$\text{Var}\, Q = \frac{\alpha}{2 - \alpha} \, \sigma^2.$$
#
# At $\alpha = 0.2$ the entry keeps a third of a target's standard deviation, however long we train.
# At 0.02 it keeps a tenth. So a constant rate moves even a perfect table away from the truth.
# The formula predicts that the first error is 3.3 times the second, which is close to what we
# measure. A small rate is slow to learn, so the lesson starts with a large rate and lowers it.


# %%
def drift(alpha, seed):
    """The root mean square error of a table that starts exact, over the entries that were used."""
    exact, rng = tiny.unwrapped.optimal_q(lesson.GAMMA), np.random.default_rng(seed)
    tiny.reset(seed=int(rng.integers(2**31)))
    q = exact.copy()
    for _ in range(EPISODES):
        q_learning(tiny, q, alpha, 0.5, lesson.GAMMA, rng)
    return np.sqrt(np.mean((q - exact)[q != exact] ** 2))


drifts = {alpha: [drift(alpha, seed) for seed in range(SEEDS)] for alpha in (0.2, 0.02)}
for alpha, errors in drifts.items():
    lesson.report(f"Error at alpha = {alpha}", errors)

# %% [markdown]
# ## Question 2. Returns that are cut short
#
# Suppose that every reward is $r$. The endless return is $r / (1 - \gamma)$. With $n$ steps left,
# Monte Carlo's target is
#
# $$G = r \, \frac{1 - \gamma^n}{1 - \gamma},$$
#
# so it lacks a share $\gamma^n$. Rewards are negative, so the target is too high. The mean of
# $\gamma^n$ for $n$ from 1 to 200 is 4.5%. Without the last 30 steps it is 0.2%.
# Skipping those steps removes most of the bias, and discards 15% of the updates. SARSA and
# Q-learning need no such repair, because their last target still holds the next state's value.

# %%
shortfalls = lesson.GAMMA ** np.arange(1, 201)
print(f"All steps: {shortfalls.mean():.1%}. Without the last 30: {shortfalls[30:].mean():.1%}.")

# %% [markdown]
# ## Question 3. Judging a policy by playing it
#
# Give both policies the same seeds, so that they meet the same snares and slips. The difference
# between a pair of returns still has a standard deviation of about 13, and the exact gap is 6.2.
# With $n$ pairs, the 95% interval reaches about $2 \times 13 / \sqrt{n}$ to each side. So it takes
# some 20 pairs for that to be less than the gap, and some 700 to measure the gap to within 1.
#
# Our first ten pairs get the sign right, but more than double the gap. The interval from 400 pairs
# is far narrower, and it just misses the exact gap. One 95% interval in twenty does miss.


# %%
def played_return(actions, seed):
    state, _ = env.reset(seed=seed)
    total, truncated = 0.0, False
    while not truncated:
        state, reward, _, truncated, _ = env.step(actions[state])
        total += reward
    return total


rule, best = nearest_snare(env), grid.optimal_q(lesson.GAMMA).argmax(axis=1)
exact_gap = grid.evaluate(best) - grid.evaluate(rule)
gaps = [played_return(best, seed) - played_return(rule, seed) for seed in range(MANY_EPISODES)]
print(f"The exact gap is {exact_gap:.2f}. One pair's standard deviation is {np.std(gaps):.0f}.")
for count in (FEW_EPISODES, MANY_EPISODES):
    lesson.report(f"Gap from {count} pairs", gaps[:count])
