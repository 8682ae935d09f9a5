# %% [markdown]
# # Solutions to lesson 5
#
# All parks here are simulated.

# %%
from functools import partial

import gymnasium as gym
import numpy as np
from scipy import stats

import rankedpatrol
from lesson_code import definitions
from rankedpatrol.exercises import check

SEEDS = 10
TUNING_SEEDS = 15
ROUNDS = 500
LONG_ROUNDS = 5000
TASK = {"env": "RankedPatrolWeather-v0", "lam": 0.8}
lesson = definitions(5)

# %% [markdown]
# ## Exercise 1. Update the inverse
#
# The inverse is symmetric, so one product with $\mathbf{x}$ serves both sides of the numerator.


# %%
def sherman_morrison(inverse, x):
    direction = inverse @ x
    return inverse - np.outer(direction, direction) / (1 + x @ direction)


check(sherman_morrison)

# %% [markdown]
# ## Exercise 2. Linear Thompson sampling
#
# Under this draw, the standard deviation of $\mathbf{w}^\top \mathbf{x}$ is exactly LinUCB's bonus.


# %%
def linear_thompson_draw(matrix, sums, c, rng):
    inverse = np.linalg.inv(matrix)
    mean, covariance = inverse @ sums, c**2 * inverse
    return rng.multivariate_normal(mean, covariance)


check(linear_thompson_draw)

# %% [markdown]
# ## Exercise 3. A logistic step
#
# The gradient of $\hat\mu$ is $\hat\mu (1 - \hat\mu) \, \mathbf{x}$. The derivatives of the two
# logarithms cancel its first two factors, and leave $(Y - \hat\mu) \, \mathbf{x}$.


# %%
def logistic_step(weights, x, find, alpha):
    chance = 1 / (1 + np.exp(-weights @ x))
    return weights + alpha * (find - chance) * x


check(logistic_step)

# %% [markdown]
# ## Question 1. The long run
#
# The regret in a round ends far above 0. The noise is not the limit: a cheat that fits the same
# model to the true chances, in place of the finds, ends about as high. That points to the model.
# The true curves are not linear in the weather, and the weather changes their shape too.


# %%
def last_regret(seed, cheat):
    """LinUCB's mean regret in a round, over the last fifth of a long episode."""
    env = gym.make(TASK["env"], lam=TASK["lam"], park_seed=seed, horizon=LONG_ROUNDS)
    agent, regrets = lesson.LinUCB(env.unwrapped.problem, c=1), []
    obs, _ = env.reset(seed=seed)
    for _ in range(LONG_ROUNDS):
        truth = env.unwrapped.current_detection()
        obs, reward, _, _, info = env.step(agent.act(obs))
        chances = truth[np.arange(len(truth)), obs["levels"]]
        agent.observe(obs | {"snares": chances} if cheat else obs, reward)
        regrets.append(info["regret"])
    return np.mean(regrets[-LONG_ROUNDS // 5 :])


floors = {}
for name, cheat in {"LinUCB": False, "the cheat": True}.items():
    floors[name] = [last_regret(seed, cheat) for seed in range(SEEDS)]
    low, high = stats.ttest_1samp(floors[name], 0).confidence_interval()
    print(f"At the end, {name} has a regret of [{low:.2f}, {high:.2f}] in a round.")

# %% [markdown]
# ## Question 2. Thompson sampling against LinUCB
#
# Only $\mathbf{w}^\top \mathbf{x}$ matters to the patrol, so we draw that one number at each
# location, which is faster than exercise 2's draw and has the same distribution. With $c$
# tuned on the same parks and over the same values as LinUCB's, it loses to LinUCB.


# %%
class LinearThompson(lesson.LinUCB):
    def __init__(self, problem, seed=None, c=1.0):
        super().__init__(problem, seed, c)
        self.rng = np.random.default_rng(seed)

    def heights(self, x):
        directions = np.linalg.inv(self.matrices) @ x
        means = (directions * self.sums).sum(axis=1)
        return self.rng.normal(means, self.c * np.sqrt(directions @ x))


variants = {str(c): partial(LinearThompson, c=c) for c in (0, 0.125, 0.25, 0.5, 1, 2)}
tuning_seeds = range(10_000, 10_000 + TUNING_SEEDS)
summary = rankedpatrol.compare(variants, seeds=tuning_seeds, horizon=ROUNDS, **TASK).summary
best = summary.set_index("agent")["learning_score"].idxmax()
pair = {"LinUCB": partial(lesson.LinUCB, c=1), "Thompson": variants[best]}
race = rankedpatrol.compare(pair, seeds=SEEDS, horizon=ROUNDS, **TASK)
print(f"Thompson takes c = {best}.")
lesson.report(race, against="LinUCB")

# %% [markdown]
# ## Question 3. A test for the bug
#
# The bug should cost less, because tomorrow's weather would be nearly today's. That makes it harder
# to notice in a score. So test the rule itself: what an agent learns in a round must not depend on
# the context that `observe` gets.


# %%
def reads_the_context_late(agent_class):
    env = gym.make("RankedPatrolWeather-v0")
    first, _ = env.reset(seed=0)
    one, other = agent_class(env.unwrapped.problem), agent_class(env.unwrapped.problem)
    other.act(first)
    obs, reward, *_ = env.step(one.act(first))
    one.observe(obs, reward)
    other.observe(obs | {"context": obs["context"] + 1}, reward)
    return not np.array_equal(one.matrices, other.matrices)


for kind in (lesson.LinUCB, lesson.OffByOne):
    print(f"{kind.__name__} reads the context late: {reads_the_context_late(kind)}")
