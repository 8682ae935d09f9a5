# %% [markdown]
# # Solutions to lesson 9
#
# The maps are simulated. Exercises 1 and 2 train on a map of 32 states, so that five seeds are
# quick. The other three need no training.

# %%
import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol_env.gridworld import nearest_snare

EPISODES = 200
SEEDS = 5
FEW_EPISODES = 10  # In exercise 5.
MANY_EPISODES = 400

lesson, planning = definitions(9), definitions(8)
env = gym.make("RankedPatrolGrid-v0")
grid = env.unwrapped
tiny = gym.make("RankedPatrolGrid-v0", desc=["1.H..2", "#.##.#"], risks=[0.02, 0.1])

# %% [markdown]
# ## 1. A constant learning rate
#
# Suppose that an entry's targets are independent, with variance $\sigma^2$. An update keeps
# $1 - \alpha$ of the entry and adds $\alpha$ of a target. So the entry's variance $v$ settles where
#
# $$v = (1 - \alpha)^2 v + \alpha^2 \sigma^2,$$
#
# which gives
#
# $$v = \frac{\alpha}{2 - \alpha} \, \sigma^2.$$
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
        lesson.q_learning(tiny, q, alpha, 0.5, rng)
    return np.sqrt(np.mean((q - exact)[q != exact] ** 2))


drifts = {alpha: [drift(alpha, seed) for seed in range(SEEDS)] for alpha in (0.2, 0.02)}
for alpha, errors in drifts.items():
    lesson.report(f"Error at alpha = {alpha}", errors)

# %% [markdown]
# ## 2. Expected SARSA
#
# The exploring policy takes a uniform random action with probability $\varepsilon$, and otherwise
# the best one. Let $\bar Q$ be the mean of the five entries of $S_{t+1}$, and $Q^{\max}$ the
# greatest. Then the next state is worth
#
# $$V = \varepsilon \, \bar Q + (1 - \varepsilon) \, Q^{\max},$$
#
# and the target is $R_{t+1} + \gamma V$. It has the same mean as SARSA's target, without the noise
# of drawing $A_{t+1}$. At $\varepsilon = 0$ it is Q-learning's target.
#
# On the tiny map both methods end close to the optimum. The paired interval holds 0, and puts any
# difference at about 0.01 or less. Snares and slips are random too, and Expected SARSA removes none
# of their noise.


# %%
def expected_sarsa(env, q, alpha, epsilon, rng):
    state, _ = env.reset()
    done = False
    while not done:
        action = lesson.epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        value = epsilon * q[next_state].mean() + (1 - epsilon) * q[next_state].max()
        target = reward if terminated else reward + lesson.GAMMA * value
        q[state, action] += alpha * (target - q[state, action])
        state, done = next_state, terminated or truncated


lesson.FIRST_ALPHA[expected_sarsa] = lesson.FIRST_ALPHA[lesson.sarsa]
scores = {}
for name, method in {"Expected SARSA": expected_sarsa, "SARSA": lesson.sarsa}.items():
    tables = [lesson.train(method, tiny, seed, EPISODES)[-1] for seed in range(SEEDS)]
    scores[name] = np.array([tiny.unwrapped.score(q.argmax(axis=1)) for q in tables])
    lesson.report(name, scores[name])
lesson.report("Paired difference", scores["Expected SARSA"] - scores["SARSA"])

# %% [markdown]
# ## 3. What SARSA converges to
#
# SARSA's table settles where its expected error is 0. So use the $V$ of exercise 2 in place of the
# maximum in lesson 8's value iteration. Q-learning's target does not hold $\varepsilon$, so its
# limit is the row for $\varepsilon = 0$, however much it explores.
#
# The first state's value falls as $\varepsilon$ rises, but the greedy policy stays good as far as
# $\varepsilon = 0.5$. At $\varepsilon = 1$ SARSA learns the values of a random walk, and the greedy
# policy is hardly better than random.
#
# The lesson's SARSA has not converged. It ends at $\varepsilon = 0.1$, whose limit is −4.61, but
# its interval for the first state's value lies below −5.2. Its $\alpha$ falls along with
# $\varepsilon$, so the table still reflects earlier episodes, which explored more.


# %%
def sarsa_limit(model, epsilon):
    values = np.zeros(len(model[1]))
    for _ in range(250):  # Each sweep multiplies the error by at most 0.9.
        q = planning.look_ahead(model, values, lesson.GAMMA)
        values = epsilon * q.mean(axis=1) + (1 - epsilon) * q.max(axis=1)
    return q


model, start = planning.read_model(env), grid.encode(grid.post)
limits = {epsilon: sarsa_limit(model, epsilon) for epsilon in (0, 0.1, 0.5, 1)}
for epsilon, q in limits.items():
    score = grid.score(q.argmax(axis=1))
    print(f"epsilon = {epsilon:.1f}: first state's value {q[start].max():.2f}, score {score:.3f}")

# %% [markdown]
# ## 4. Returns that are cut short
#
# Suppose that every reward is $r$. The endless return is $r / (1 - \gamma)$. With $k$ steps left,
# Monte Carlo's target is
#
# $$G = r \, \frac{1 - \gamma^k}{1 - \gamma},$$
#
# so it lacks a share $\gamma^k$. Rewards are negative, so the target is too high. The mean of
# $\gamma^k$ for $k$ from 1 to 200 is 4.5%. Without the last 30 steps it is 0.2%.
# Skipping those steps removes most of the bias, and discards 15% of the updates. SARSA and
# Q-learning need no such repair, because their last target still holds the next state's value.

# %%
shortfalls = lesson.GAMMA ** np.arange(1, 201)
print(f"All steps: {shortfalls.mean():.1%}. Without the last 30: {shortfalls[30:].mean():.1%}.")

# %% [markdown]
# ## 5. Judging a policy by playing it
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
