# %% [markdown]
# # Solutions to lesson 4
#
# All parks here are simulated.

# %%
import numpy as np
from scipy import stats
from scipy.special import softmax

import rankedpatrol
from lesson_code import definitions
from rankedpatrol_env import solve

SEEDS = 30
ROUNDS = 500
SEEDS_ON_FOOT = 10
lesson = definitions(4)

# %% [markdown]
# ## 1. No optimism
#
# The interval lies above 0, so the deviation helps. Without it, a location that starts with a few
# empty visits gets a low height, and then no more effort with which to correct it.


# %%
class NoBonus(lesson.OneNumber):
    def act(self, obs):
        height = self.finds / self.exposure
        return self.best_action(np.outer(self.problem.weights * height, self.shape))


pair = {"mine": lesson.OneNumber, "no bonus": NoBonus}
lesson.print_differences(rankedpatrol.compare(pair, seeds=SEEDS, horizon=ROUNDS), against="mine")

# %% [markdown]
# ## 2. Several shapes
#
# We list some curves, each a shape times a height, and keep each one's log likelihood at each
# location. The index is the posterior mean plus one standard deviation. That mends `threshold`. It
# costs something on `landscape`, where the one guessed shape was about right: a weaker assumption
# takes more rounds to learn.


# %%
class SeveralShapes:
    def __init__(self, problem, seed=None):
        self.problem = problem
        effort = problem.effort_levels / problem.effort_levels[-1]
        shapes = [effort**0.5, effort, *(effort >= step for step in (0.25, 0.45, 0.65, 0.85))]
        curves = [height * shape for shape in shapes for height in np.linspace(0.05, 0.95, 10)]
        self.curves = np.clip(curves, 0.001, None)  # So that no find is impossible.
        self.log_likelihood = np.zeros((problem.n_locations, len(curves)))

    def act(self, obs):
        posterior = softmax(self.log_likelihood, axis=1)
        mean = posterior @ self.curves
        deviation = np.sqrt(np.maximum(posterior @ self.curves**2 - mean**2, 0))
        values = self.problem.weights[:, None] * (mean + deviation)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        chances = self.curves[:, obs["levels"]].T
        self.log_likelihood += np.log(np.where(obs["snares"][:, None], chances, 1 - chances))


pair = {"mine": lesson.OneNumber, "several shapes": SeveralShapes}
for family in ("threshold", "landscape"):
    print(family)
    results = rankedpatrol.compare(pair, park=family, seeds=SEEDS, horizon=ROUNDS)
    lesson.print_differences(results, against="mine")

# %% [markdown]
# ## 3. One long walk
#
# Regret falls. A walk of 28 steps can make both walks of 14, by passing through the post, so the
# best long walk is never worse. It can also reach cells that are up to 14 steps away, and not only
# 7.

# %%
regrets = []
for walks in ({"walks": 2, "walk_length": 14}, {"walks": 1, "walk_length": 28}):
    task = lesson.SMALL | walks | {"env": "RankedPatrolRoutes-v0", "horizon": 1}
    regrets.append(rankedpatrol.compare(["optimal"], seeds=SEEDS_ON_FOOT, **task).table["regret"])
low, high = stats.ttest_rel(regrets[1], regrets[0]).confidence_interval()
print(f"From {regrets[0].mean():.2f} in a round, regret changes by [{low:+.2f}, {high:+.2f}].")

# %% [markdown]
# ## 4. The winner's curse
#
# The best of 20 is the luckiest of 20, so its mean is too high. Each interval lies wholly above the
# truth with a probability of 2.5%, and at least one of 20 independent ones does with a probability
# of $1 - 0.975^{20}$, or 40%. So the winner's "95%" interval misses about a third of the time. The
# remedy is to score the winner again on fresh parks.

# %%
scores = np.random.default_rng(0).standard_normal((2000, 20, 30))  # Reports, variants and parks.
winners = scores[np.arange(2000), scores.mean(axis=2).argmax(axis=1)]
misses = np.mean(stats.ttest_1samp(winners, 0, axis=1).pvalue < 0.05)
print(f"The winner's interval misses the true score of 0 in {misses:.0%} of the reports.")
