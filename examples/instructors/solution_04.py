# %% [markdown]
# # Solutions to lesson 4
#
# All parks here are simulated.

# %%
import numpy as np
from scipy import stats

import rankedpatrol
from lesson_code import definitions
from rankedpatrol.exercises import check
from rankedpatrol_env import solve

SEEDS = 30
ROUNDS = 500
lesson = definitions(4)

# %% [markdown]
# ## Exercise 1. A paired interval
#
# NumPy's `std` divides by $n$ unless it is given `ddof=1`.


# %%
def paired_interval(mine, theirs):
    differences = mine - theirs
    n, deviation = len(differences), differences.std(ddof=1)
    half_width = stats.t.ppf(0.975, n - 1) * deviation / np.sqrt(n)
    return differences.mean() - half_width, differences.mean() + half_width


check(paired_interval)

# %% [markdown]
# ## Exercise 2. A posterior over curves
#
# Subtracting the largest sum scales every curve by the same factor, which the last line cancels.


# %%
def curve_posterior(curves, prior, levels, finds):
    chances = curves[:, levels]  # [curve, visit]
    likelihoods = np.where(finds, chances, 1 - chances)
    logs = np.log(prior) + np.log(likelihoods).sum(axis=1)
    posterior = np.exp(logs - logs.max())
    return posterior / posterior.sum()


check(curve_posterior)

# %% [markdown]
# ## Question 1. No optimism
#
# The interval lies below 0, so the deviation helps. Without it, a location that starts with a few
# empty visits gets a low height, and then little effort with which to correct that.


# %%
class NoBonus(lesson.OneNumber):
    def act(self, obs):
        values = np.outer(self.problem.weights * self.finds / self.exposure, self.shape)
        return solve(values, self.problem.effort_levels, self.problem.budget)


def against_mine(rival, family):
    entrants = {"mine": lesson.OneNumber, rival.__name__: rival}
    results = rankedpatrol.compare(entrants, park=family, seeds=SEEDS, lam=0.8, horizon=ROUNDS)
    print(family)
    lesson.report(results)
    return results.differences("mine").iloc[0]


no_bonus = against_mine(NoBonus, "landscape-v1")

# %% [markdown]
# ## Question 2. Several shapes
#
# Each candidate is a shape times a height. We keep exercise 2's sums of logarithms, so that a round
# need not go through all the earlier visits. The index is the posterior mean plus one standard
# deviation. That mends `threshold`. It costs something on `landscape-v1`, where the one guessed
# shape was about right.


# %%
class SeveralShapes:
    def __init__(self, problem, seed=None):
        self.problem = problem
        effort = problem.effort_levels / problem.effort_levels[-1]
        shapes = [effort**0.5, effort, *(effort >= step for step in (0.25, 0.45, 0.65, 0.85))]
        curves = [height * shape for shape in shapes for height in np.linspace(0.05, 0.95, 10)]
        self.curves = np.clip(curves, 0.001, None)  # So that no find is impossible.
        self.logs = np.zeros((problem.n_locations, len(curves)))

    def posterior(self):
        posterior = np.exp(self.logs - self.logs.max(axis=1, keepdims=True))
        return posterior / posterior.sum(axis=1, keepdims=True)

    def act(self, obs):
        posterior = self.posterior()
        mean = posterior @ self.curves
        deviation = np.sqrt(np.maximum(posterior @ self.curves**2 - mean**2, 0))
        values = self.problem.weights[:, None] * (mean + deviation)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        chances = self.curves[:, obs["levels"]].T
        self.logs += np.log(np.where(obs["snares"][:, None], chances, 1 - chances))


shapes = {family: against_mine(SeveralShapes, family) for family in ("threshold", "landscape-v1")}

# %% [markdown]
# ## Question 3. The winner's curse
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
