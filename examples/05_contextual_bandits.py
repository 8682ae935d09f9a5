# %% [markdown]
# # 5. Contextual bandits
#
# In [`RankedPatrolWeather-v0`](../docs/environments/weather.md) the weather moves the snares, and
# the rangers know it before they set out. This is Sutton and Barto's section 2.9, with the method
# *LinUCB*. The parks and the weather are simulated.
#
# ## Aims
#
# - Say what a context is, and learn a policy that depends on it.
# - Estimate a chance by ridge regression, and explore by that estimate's uncertainty.
# - Pair each result with the right context.
# - Measure what a context costs when it does not matter.
#
# ## The idea
#
# A *context* is something that the agent sees before it acts, and that changes which action is
# best. The agent's actions do not change the next context. So a *contextual bandit* can still take
# each round by itself, which will no longer be true in lesson 6.
#
# Our context is two numbers from −1 to 1, rain and moonlight. No weather comes twice, so a table of
# counts is useless, and we must generalise. Lesson 4 gave each location's curve one height, and the
# shape $\psi^{0.7}$ in the effort $\psi$. We keep the shape, and make the height linear in the
# weather. With the *features* $\mathbf{x}$ and a location's three *weights* $\mathbf{w}_i$, we
# estimate its chance of a find as
#
# $$\hat\mu_i = \mathbf{w}_i^\top \mathbf{x}, \qquad
# \mathbf{x} = \psi^{0.7} \, (1, \text{rain}, \text{moonlight}).$$
#
# The true curves are not linear in the weather. The model only has to be good enough to choose by.

# %%
from functools import partial

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import rankedpatrol
from rankedpatrol.exercises import check
from rankedpatrol_env import solve

SEEDS = 30
TUNING_SEEDS = 15
ROUNDS = 500

# %% [markdown]
# ## The context
#
# `obs["context"]` is the weather of the coming round. Here we peek at the true chances of a find,
# which an agent may not do, in three rounds on one park.

# %%
env = gym.make("RankedPatrolWeather-v0")
obs, _ = env.reset(seed=0)
figure, panels = plt.subplots(1, 3, figsize=(9, 3), layout="constrained")
for panel in panels:
    chances = env.unwrapped.current_detection()[:, -1].reshape(5, 5)
    image = panel.imshow(chances, cmap="Reds", origin="lower", vmin=0, vmax=1)
    rain, moonlight = obs["context"]
    panel.set(title=f"rain {rain:.1f}, moonlight {moonlight:.1f}", xticks=[], yticks=[])
    obs, *_ = env.step(np.zeros(25, dtype=int))
figure.colorbar(image, label="Chance at full effort (simulated)")
plt.show()

# %% [markdown]
# ## Ridge regression, and LinUCB
#
# Let $\mathbf{x}_{it}$ be the features of the visit to location $i$ in round $t$, and $Y_{it}$ its
# finds, 0 or 1. *Ridge regression* minimises the squared errors of $\hat\mu_i$, plus the squared
# distance of the weights from a first guess $\mathbf{w}_0$. Our guess is a height of 1/2 in any
# weather. Let the matrix $\Lambda_i$ be the identity plus the sum of
# $\mathbf{x}_{it} \mathbf{x}_{it}^\top$ over the visits. Then the best weights are
#
# $$\mathbf{w}_i = \Lambda_i^{-1} \Big( \mathbf{w}_0 + \sum_t Y_{it} \, \mathbf{x}_{it} \Big).$$
#
# $\Lambda_i$ does the job of lesson 2's count of visits: it grows in the directions of the weather
# that we have seen there. LinUCB's index adds a bonus, with the weight $c$, that is large in
# unfamiliar weather. With $c = 0$ the agent is greedy.
#
# $$I_i = \mathbf{w}_i^\top \mathbf{x} + c \sqrt{\mathbf{x}^\top \Lambda_i^{-1} \mathbf{x}}$$


# %%
class LinUCB:
    def __init__(self, problem, seed=None, c=1.0):
        self.problem, self.c = problem, c
        self.shape = (problem.effort_levels / problem.effort_levels[-1]) ** 0.7
        self.matrices = np.tile(np.eye(3), (problem.n_locations, 1, 1))  # Λ
        self.sums = np.tile([0.5, 0.0, 0.0], (problem.n_locations, 1))  # w_0 + Σ Y x

    def features(self, obs):
        """The features at full effort. At any other level they are `shape` times these."""
        return np.array([1, *obs["context"]])

    def heights(self, x):
        """Each location's index at full effort."""
        inverses = np.linalg.inv(self.matrices)
        weights = (inverses @ self.sums[:, :, None])[:, :, 0]  # A row for each location.
        return weights @ x + self.c * np.sqrt(inverses @ x @ x)

    def act(self, obs):
        self.today = self.features(obs)  # Kept for `observe`.
        values = np.outer(self.problem.weights * self.heights(self.today), self.shape)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        x = np.outer(self.shape[obs["levels"]], self.today)  # A row for each location.
        self.matrices += x[:, :, None] * x[:, None, :]
        self.sums += obs["snares"][:, None] * x


# %% [markdown]
# ## Two agents that get the weather wrong
#
# `Blind` is the same agent with the weather set to 0, so it learns one height for each location.
#
# `OffByOne` has a common bug. The `obs` that `observe` gets holds this round's finds, but already
# the **next** round's weather. An agent that reads the context there pairs each find with the wrong
# weather. No error is raised, and so only a measurement can show it.


# %%
class Blind(LinUCB):
    def features(self, obs):
        return np.array([1.0, 0.0, 0.0])


class OffByOne(LinUCB):
    def observe(self, obs, reward):
        self.today = self.features(obs)  # Wrong: this is tomorrow's weather.
        super().observe(obs, reward)


# %% [markdown]
# ## What the weather is worth
#
# We tune $c$ for `LinUCB` and for `Blind` on seeds from 10,000, and report on seeds 0 to 29.
# `OffByOne` takes LinUCB's $c$. The learning score is 0 for `prior-only`, which knows neither the
# finds nor the weather. It is 1 for `optimal`, which plays each round's own best patrol.


# %%
def compare(entrants, sensitivity, seeds):
    task = {"env": "RankedPatrolWeather-v0", "lam": 0.8, "horizon": ROUNDS}
    return rankedpatrol.compare(entrants, sensitivity=sensitivity, seeds=seeds, **task)


def tune(agent_class, sensitivity):
    """The c with the best mean learning score on the tuning parks."""
    variants = {str(c): partial(agent_class, c=c) for c in (0, 0.125, 0.25, 0.5, 1, 2)}
    summary = compare(variants, sensitivity, range(10_000, 10_000 + TUNING_SEEDS)).summary
    best = float(summary.set_index("agent")["learning_score"].idxmax())
    print(f"{agent_class.__name__} takes c = {best}.")
    return best


def report(results, against):
    """Print each agent's learning score, and its paired difference from that of `against`."""
    gaps = results.differences(against).set_index("agent")
    print(f"{'':10} regret  learning score  minus {against}, with a 95% interval")
    for row in results.summary.itertuples():
        line = f"{row.agent:10} {row.regret:6.0f}  {row.learning_score:14.2f}"
        if row.agent != against:
            gap = gaps.loc[row.agent]
            line += f"  {gap.learning_score:+.2f}"
            line += f" [{gap.learning_score_low:+.2f}, {gap.learning_score_high:+.2f}]"
        print(line)


c = tune(LinUCB, sensitivity=2)
entrants = {
    "LinUCB": partial(LinUCB, c=c),
    "greedy": partial(LinUCB, c=0),
    "Blind": partial(Blind, c=tune(Blind, sensitivity=2)),
    "OffByOne": partial(OffByOne, c=c),
    "prior-only": "prior-only",
    "optimal": "optimal",
}
results = compare(entrants, sensitivity=2, seeds=SEEDS)
report(results, against="Blind")
print()
report(results, against="LinUCB")

# %%
plt.figure(figsize=(7, 4), layout="constrained")
for name in entrants:
    curve = results.curves[results.curves["agent"] == name]
    plt.plot(curve["round"], curve["total_regret"], label=name)
    low, high = curve["total_regret_low"], curve["total_regret_high"]
    plt.fill_between(curve["round"], low, high, alpha=0.2)
plt.xlabel("Round")
plt.ylabel("Regret so far, with 95% intervals\n(simulated parks)")
plt.legend()
plt.show()

# %% [markdown]
# ## When the weather does not matter
#
# With `sensitivity=0` the agent still sees the weather, but the snares ignore it. `LinUCB` then has
# two useless weights to learn at each location. We tune both agents again for these parks.

# %%
pair = {kind.__name__: partial(kind, c=tune(kind, sensitivity=0)) for kind in (LinUCB, Blind)}
calm = compare(pair, sensitivity=0, seeds=SEEDS)
report(calm, against="Blind")

# %% [markdown]
# ## What to notice
#
# - `LinUCB` beats `Blind` by far. `Blind` still beats `prior-only`, so a learning score above 0
#   does not prove that an agent uses the context.
# - The bonus matters: the same regression without it, `greedy`, loses most of that lead.
# - Reading the weather one round late loses all of it. `OffByOne` is even worse than `Blind`.
# - Where the weather does not matter, using it has a cost. That cost is smaller than the gain where
#   the weather does matter.
# - `LinUCB` stays far from `optimal`. Question 1 asks whether more rounds would close the gap.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/05_contextual_bandits.py` checks them all. Each is for one location,
# with any number of features.
#
# ### 1. Update the inverse
#
# Our agent inverts $\Lambda$ in every round, which is slow with many features. The
# *Sherman-Morrison formula* gets the new inverse from the old one, with no inversion:
#
# $$(\Lambda + \mathbf{x} \mathbf{x}^\top)^{-1} = \Lambda^{-1} -
# \frac{\Lambda^{-1} \mathbf{x} \mathbf{x}^\top \Lambda^{-1}}
# {1 + \mathbf{x}^\top \Lambda^{-1} \mathbf{x}}.$$


# %%
def sherman_morrison(inverse, x):
    """The inverse of Λ after a visit with the features `x`, a 1-D array. Invert no matrix."""
    # Your code here.


check(sherman_morrison)

# %% [markdown]
# ### 2. Linear Thompson sampling
#
# In place of a bonus, draw the weights at random, and be greedy on the draw. Draw from the normal
# distribution with the mean $\mathbf{w}$ and the covariance matrix $c^2 \Lambda^{-1}$.


# %%
def linear_thompson_draw(matrix, sums, c, rng):
    """One draw of the weights, as a 1-D array, made with the NumPy Generator `rng`.

    `matrix` is Λ, and `sums` is w_0 + Σ Y x, as in one location's row of the lesson's agent.
    """
    # Your code here.


check(linear_thompson_draw)

# %% [markdown]
# ### 3. A logistic step
#
# A linear estimate of a chance can fall below 0 or rise above 1. A *logistic* estimate cannot:
#
# $$\hat\mu = \frac{1}{1 + e^{-\mathbf{w}^\top \mathbf{x}}}.$$
#
# No formula gives its best weights, so we climb towards them. A visit with $Y$ finds, 0 or 1, has
# the log likelihood $Y \ln \hat\mu + (1 - Y) \ln (1 - \hat\mu)$. Work out its gradient with respect
# to $\mathbf{w}$, and add that gradient times the step size $\alpha$ to the weights.


# %%
def logistic_step(weights, x, find, alpha):
    """The weights after one visit. `weights` and `x` are 1-D arrays, and `find` is 0 or 1."""
    # Your code here.


check(logistic_step)

# %% [markdown]
# ## Questions
#
# 1. Play `LinUCB` for 5,000 rounds. Does its regret in a round fall towards 0? What limits it?
# 2. Build an agent on exercise 2's draw, and tune its $c$. Does it beat `LinUCB`?
# 3. Suppose that today's weather were close to yesterday's, as real weather is. Would the bug in
#    `OffByOne` cost more or less? Write a test that finds the bug in any weather.
