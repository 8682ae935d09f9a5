# %% [markdown]
# # 14. Your own park, from spreadsheet to plan
#
# This lesson is optional. Outside a simulator there is no `step`. There is a species survey, a log
# of past patrols, and one decision to make. Keep the folder `made_up_park` beside this lesson: its
# [two tables](../examples/made_up_park/README.md) are made up.
#
# ## Aims
#
# - Turn two spreadsheets into a problem, and a log into an agent's experience.
# - Read a plan as estimates plus a bonus for exploring.
# - Test the estimates on past data, where the truth is not known.
#
# ## The idea
#
# An agent can learn from patrols that somebody else chose, so we *replay* the log into it. The
# agent is FieldPatrol, which fits one regression over the whole park. For each location $i$ and
# level $j$ it has a mean $Q_{ij}$ and a standard deviation $\sigma_{ij}$ for the chance of a find.
# As in lesson 2, the plan maximises the weighted sum of an optimistic index, within the budget:
#
# $$I = Q + 0.55 \, \sigma \sqrt{\ln (1 + 6 n / N)}, \qquad N = \frac{Q (1 - Q)}{\sigma^2}.$$
#
# Read it from the inside. The mean of $N$ visits has the variance $Q (1 - Q) / N$, so $N$ is the
# number of visits that the agent's knowledge is worth. $n$ is the number of rounds left after this
# one. So $n / N$ compares the time in which new knowledge could pay with what is known already.
#
# UCB's bonus is a standard deviation times $\sqrt{\ln t}$, and this one has $n / N$ in place of
# $t$. It is 0 where nothing is in doubt, and in the last round. The numbers 0.55 and 6 were tuned
# on simulated parks, and no proof supports them.

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np  # For the exercises.  # noqa: F401

import rankedpatrol
from rankedpatrol.exercises import check

folder = Path(globals().get("__file__", "notebook")).parent / "made_up_park"  # Beside the lesson.
if not folder.exists():
    folder = Path("examples/made_up_park")  # For a notebook at the top of the repository.
print(*(folder / "survey.csv").read_text("utf-8").splitlines()[:5], sep="\n")

# %% [markdown]
# ## The park
#
# `rank` lists the groups, most vulnerable first, and `+` joins species. Sixteen pangolins are too
# few to show where pangolins live, so `smooth="auto"` estimates each group's density. Always read
# the notes: they say how the table was understood, and which estimate was chosen.

# %%
imported = rankedpatrol.import_park(
    folder / "survey.csv",
    "pangolin,elephant,duiker+bushpig",
    smooth="auto",
    effort_levels=[0, 2, 4, 8],
)
print(imported.totals, *imported.notes, imported.skipped, sep="\n")

# %% [markdown]
# ## The plan
#
# FieldPatrol spends next round's 24 hours, and lesson 3's lift improves on that. The verdict sets
# the plan beside the patrols in the log.

# %%
first = rankedpatrol.plan(imported.park, budget=24)
latest = rankedpatrol.plan(imported.park, folder / "patrols.csv", budget=24)
print(*latest.notes, latest.table.to_string(), latest.comparison.verdict, sep="\n")

# %% [markdown]
# ## What the log taught it
#
# A location may get hours because it is risky, because it matters, or because little is known.

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
table = latest.table
left.errorbar(
    table["chance_at_full_effort"],
    table["location"],
    xerr=table["chance_at_full_effort_sd"],
    fmt="o",
)
left.set(xlabel="Chance of a find in 8 hours, ± 1 sd (made-up data)", xlim=(0, 1))
right.barh(table["location"], table["effort"], label="with the log")
right.plot(first.table["effort"], table["location"], "kx", label="with no log")
right.set(xlabel="Hours in the next patrol")
right.legend()
plt.show()

# %% [markdown]
# ## Should we believe it?
#
# Regret cannot be measured here. But we can *backtest*: predict each round of the log from the
# rounds before it, and see whether that beats a forecast that knows only the effort.

# %%
print(latest.backtest.in_words())

# %% [markdown]
# ## What to notice
#
# Nothing in this lesson is random, so these are facts about this one log.
#
# - Hours go where the chance of a find *and* the weight are high. Old Mill is the riskiest site,
#   and gets none, because few pangolins live there.
# - Twenty weeks are little data. The log cannot tell the plan from the usual patrol, and the
#   estimates do no better than a forecast from effort alone. That is an answer too.
# - Nothing here pays for the walk to a site, or knows whether it is safe.
#   [The planning guide](../docs/guides/plan.md) goes on to maps, and to routes from ranger posts.

# %% [markdown]
# ## Exercises
#
# These two make a backtest of your own. Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/14_your_own_park.py` checks them all.
#
# ### 1. Forecast from the past alone
#
# After $Y$ finds in $N$ visits, forecast a chance of $(Y + 1) / (N + 2)$. That is the posterior
# mean if every chance seemed equally likely at first.


# %%
def expanding_forecasts(finds, visits):
    """Both have a count for each round. Returns each round's forecast from the rounds before it."""
    # Your code here.


check(expanding_forecasts)

# %% [markdown]
# ### 2. Score the forecasts
#
# The *Brier score* is the mean, over all visits, of the squared difference between the forecast and
# the result: 1 for a find, and 0 for none. Lower is better.


# %%
def brier_score(forecasts, finds, visits):
    """Each has a number for each round. Returns the Brier score."""
    # Your code here.


check(brier_score)

# %% [markdown]
# ## Questions
#
# 1. Put the elephant first. Which locations gain hours?
# 2. Plan with `horizon=1` and with `horizon=500`, and with `lift=False` for both. Which locations
#    get hours only so that the agent can learn?
# 3. In a copy of the log, misspell a location, and then record a snare with no hours. Read the two
#    errors. Which mistakes could no program catch?
