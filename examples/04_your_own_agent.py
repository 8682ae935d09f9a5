# %% [markdown]
# # 4. Write your own agent, and benchmark it
#
# An agent is any class with `__init__(problem, seed)`, `act(obs)` and `observe(obs, reward)`.
# We write one, and then test it as a paper should. The parks are simulated.
#
# ## Aims
#
# - Trade a strong assumption for fast learning.
# - Tune on some parks, report on others, and give a paired difference with its interval.
# - Show that a score comes from learning, and find where the assumption fails.
#
# ## The idea
#
# RankedCUCB learns ten numbers for each location. We guess the shape of the curve, and learn one
# number: its height $\zeta_i$. Let $\psi$ be the effort as a share of the greatest, and $\xi$ the
# curve's bend. We assume that the chance of a find is
#
# $$\mu_i(\psi) = \zeta_i \, \psi^\xi.$$
#
# Now a visit at any level teaches about all of them. Let $Y_i$ count the finds, and let the
# *exposure* $X_i$ be the sum of $\psi^\xi$ over the visits. Then $Y_i / X_i$ estimates the height.
# A count's standard deviation is about its square root, so an optimistic height is
#
# $$\tilde\zeta_i = \frac{Y_i + \sqrt{Y_i}}{X_i}.$$

# %%
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import agents
import rankedpatrol
from rankedpatrol.exercises import check
from rankedpatrol_env import solve

SEEDS = 30
TUNING_SEEDS = 20
ROUNDS = 500


class OneNumber:
    def __init__(self, problem, seed=None, bend=0.7):
        self.problem = problem
        self.shape = (problem.effort_levels / problem.effort_levels[-1]) ** bend
        self.finds = np.ones(problem.n_locations)  # To begin with, a height of 1/2.
        self.exposure = np.full(problem.n_locations, 2.0)

    def act(self, obs):
        height = (self.finds + np.sqrt(self.finds)) / self.exposure  # A mean plus one deviation.
        values = np.outer(self.problem.weights * height, self.shape)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        self.finds += obs["snares"]
        self.exposure += self.shape[obs["levels"]]


agents.check_agent(OneNumber)  # Raises an error that says what is wrong, if anything is.

# %% [markdown]
# ## Tune on parks that you will not report
#
# `rankedpatrol.compare` plays the loop of lesson 2 for us. Seeds from 10,000 are for tuning, since
# a setting that is tuned on the reported parks looks better than it is. We tune our agent's bend,
# so it is only fair to try as many values of RankedCUCB's radius.


# %%
def compare(entrants, family, seeds):
    return rankedpatrol.compare(entrants, park=family, seeds=seeds, lam=0.8, horizon=ROUNDS)


def tune(variants):
    """The variant with the best mean learning score on the tuning parks of landscape-v1."""
    summary = compare(variants, "landscape-v1", range(10_000, 10_000 + TUNING_SEEDS)).summary
    means = summary.set_index("agent")["learning_score"]
    print(", ".join(f"{label}: {means[label]:.2f}" for label in variants))
    return variants[means.idxmax()]


mine = tune({f"bend {bend}": partial(OneNumber, bend=bend) for bend in (0.3, 0.5, 0.7, 0.9)})
rival = tune({f"radius {c}": f"ranked-cucb(radius={c})" for c in (0.125, 0.25, 0.5, 1)})

# %% [markdown]
# ## Report on fresh parks
#
# The tables have two scores, and both are 1 for the best patrol. The *score* is 0 for random
# patrols. The *learning score* is 0 for `prior-only`, which never sees a find. `bayes-patrol`, at
# its default settings, keeps a posterior over many curves for each location. Every agent meets the
# same parks and the same random numbers, so differences are taken seed by seed.


# %%
def report(results):
    """Print each agent's scores, and its learning score minus that of "mine", with an interval."""
    gaps = results.differences("mine").set_index("agent")
    print(f"{'':18} score  learning score  minus mine, with a 95% interval")
    for row in results.summary.itertuples():
        line = f"{row.agent:18} {row.score:5.2f}  {row.learning_score:14.2f}"
        if row.agent != "mine":
            gap = gaps.loc[row.agent]
            line += f"  {gap.learning_score:+.2f}"
            line += f" [{gap.learning_score_low:+.2f}, {gap.learning_score_high:+.2f}]"
        print(line)


entrants = {
    "mine": mine,
    "ranked-cucb": "ranked-cucb",
    "tuned ranked-cucb": rival,
    "bayes-patrol": "bayes-patrol",
    "prior-only": "prior-only",
}
results = compare(entrants, "landscape-v1", SEEDS)
report(results)

# %% [markdown]
# In a notebook, `results` shows as a table and `results.plot()` draws the learning curves.
#
# ## Why we pair
#
# Each line below is one park. Where a hard park is hard for both of two agents, a paired interval
# takes that shared variation out. An unpaired interval treats the two agents' parks as unrelated.

# %%
regrets = results.table.pivot(index="seed", columns="agent", values="regret")[list(entrants)]
plt.figure(figsize=(7, 4), layout="constrained")
plt.plot(regrets.T, "o-", color="0.4", alpha=0.4)
plt.ylabel("Regret: a line for each simulated park")
plt.show()

paired = results.differences("tuned ranked-cucb").set_index("agent").loc["ranked-cucb"]
unpaired = stats.ttest_ind(regrets["ranked-cucb"], regrets["tuned ranked-cucb"])
low, high = unpaired.confidence_interval()
print(f"Tuning saves RankedCUCB a regret of [{paired.regret_low:.0f}, {paired.regret_high:.0f}].")
print(f"Without pairing, the interval is [{low:.0f}, {high:.0f}].")

# %% [markdown]
# ## A high score need not come from learning
#
# In the family `landscape`, the animals' maps are drawn from the hidden risk, and so nearly give it
# away. In `landscape-v1` they are independent of it. Here are the same agents on `landscape`.

# %%
leaky = compare(entrants, "landscape", SEEDS)
report(leaky)

# %% [markdown]
# ## Now break it
#
# Our guess about the shape is an assumption. On `threshold` parks a short visit finds nothing. No
# agent is tuned again, since we want to know how each copes with parks that it did not expect.

# %%
broken = compare(entrants, "threshold", SEEDS)
report(broken)

# %% [markdown]
# ## What to notice
#
# - On `landscape-v1`, one number a location beats RankedCUCB by far, though not `bayes-patrol`. It
#   beats `prior-only` too, so its score comes from learning.
# - Tuning the rival shrinks our lead. A result against an untuned baseline flatters its author.
# - The paired interval of that change is narrower than the unpaired one, from the same runs.
# - On `landscape`, `prior-only` beats both RankedCUCB and our agent without seeing a find. So a
#   high score there does not prove learning, and [the suite `skills-v0`](../docs/skills.md) ranks
#   agents by the learning score.
# - On `threshold` parks our agent falls to last place, below `prior-only`. A fair report shows such
#   a case.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/04_your_own_agent.py` checks them all.
#
# ### 1. A paired interval
#
# Take the difference on each of $n$ parks. Let $\sigma$ be the sample standard deviation of those
# differences, which divides by $n - 1$. Student's 95% interval is their mean, plus or minus
#
# $$\text{quantile} \times \frac{\sigma}{\sqrt{n}},$$
#
# where the quantile is `stats.t.ppf(0.975, n - 1)`. Use NumPy for the rest.


# %%
def paired_interval(mine, theirs):
    """The 95% interval (low, high) of the mean of mine minus theirs. Each has a score a park."""
    # Your code here.


check(paired_interval)

# %% [markdown]
# ### 2. A posterior over curves
#
# To mend `threshold`, keep several candidate curves for a location, and weigh them by its visits.
# A visit at the effort $\psi$ has the *likelihood* $\mu(\psi)$ if it finds a snare, and
# $1 - \mu(\psi)$ if it does not. By Bayes' rule, a curve's posterior probability is in proportion
# to its prior probability times the likelihoods of all the visits.
#
# A product of thousands of likelihoods rounds to 0. So add their logarithms, and subtract the
# largest sum before you take the exponential.


# %%
def curve_posterior(curves, prior, levels, finds):
    """An array with each curve's posterior probability, after the visits to one location.

    `curves[k, j]` is curve k's chance of a find at level j, strictly between 0 and 1. `prior[k]` is
    its prior probability. Visit t was at the level `levels[t]`, and `finds[t]` is 0 or 1.
    """
    # Your code here.


check(curve_posterior)

# %% [markdown]
# ## Questions
#
# 1. Drop the deviation from `height`, and compare. Does the interval of the difference hold 0?
# 2. Build an agent on exercise 2's posterior, with smooth curves and steps as the candidates. Does
#    it mend `threshold`? What does it cost on `landscape-v1`?
# 3. You try 20 variants of an agent on the same 30 parks, and report the best one's interval on
#    those parks. All 20 are in truth equally good. What is wrong with the report? Simulate it.
