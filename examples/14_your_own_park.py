# %% [markdown]
# # 6. Your own park, from spreadsheet to plan
#
# Outside a simulator there is no `step`. There is a species survey, a log of past patrols, and one
# decision to make. The [two tables here](../examples/made_up_park/README.md) are made up. Keep the
# folder `made_up_park` beside this lesson.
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
# level $j$ it has a mean $m_{ij}$ and a standard deviation $s_{ij}$ for the chance of a find. As in
# lesson 2, the plan maximises an optimistic sum within the budget:
#
# $$\sum_i \Gamma_i \, (m_{i j_i} + \text{bonus}_{i j_i}).$$
#
# With $R$ rounds left after this one, the bonus is
#
# $$\text{bonus} = 0.55 \, s \sqrt{\ln \Big( 1 + \frac{6 R s^2}{m (1 - m)} \Big)}.$$
#
# It is 0 where nothing is in doubt, and also when no round is left in which to use what we learn.

# %%
from pathlib import Path

import matplotlib.pyplot as plt

import rankedpatrol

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
# - Hours go where the chance of a find *and* the weight are high. Old Mill is the riskiest site,
#   and gets none, because few pangolins live there.
# - The bars on the left are still wide. Twenty weeks are little data.
# - The plan's comparison and the backtest each say when the log cannot tell. That is an answer too.
# - Nothing here pays for the walk to a site, or knows whether it is safe.
#   [The planning guide](../docs/guides/plan.md) goes on to maps, and to routes from ranger posts.

# %% [markdown]
# ## Exercises
#
# 1. Put the elephant first. Which locations gain hours?
# 2. Plan with `horizon=1` and with `horizon=500`, and with `lift=False` for both. Which locations
#    get hours only so that the agent can learn?
# 3. In a copy of the log, misspell a location, and then record a snare with no hours. Read the two
#    errors. Which mistakes could no program catch?
