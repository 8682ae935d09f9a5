# %% [markdown]
# # 6. Your own park, from spreadsheet to plan
#
# A park needs a species survey, and a plan needs the patrol log. The two tables here are made up.
# Run this from the `examples` folder or from the one above it. Without Python, the same is:
#
#     rankedpatrol import-park made_up_park/survey.csv --rank pangolin,elephant,duiker+bushpig \
#         --smooth auto --effort-levels 0,2,4,8 --out park.json
#     rankedpatrol plan park.json --log made_up_park/patrols.csv --budget 24 --out next.csv

# %%
from pathlib import Path

import matplotlib.pyplot as plt

import rankedpatrol

here = Path(globals().get("__file__", "examples/lesson")).parent
folder = next(path / "made_up_park" for path in (here, Path()) if (path / "made_up_park").exists())
print(*(folder / "survey.csv").read_text("utf-8").splitlines()[:5], sep="\n")

# %% [markdown]
# ## The park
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
# The log is replayed into FieldPatrol, which then spends next round's 24 hours. The verdict sets
# that plan beside the patrols in the log.

# %%
first = rankedpatrol.plan(imported.park, budget=24)
latest = rankedpatrol.plan(imported.park, folder / "patrols.csv", budget=24)
print(*latest.notes, latest.table.to_string(), latest.comparison.verdict, sep="\n")

# %% [markdown]
# ## What the log taught it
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
left.set(xlabel="Chance of a find in 8 hours (made-up data)", xlim=(0, 1))
right.barh(table["location"], table["effort"], label="with the log")
right.plot(first.table["effort"], table["location"], "kx", label="with no log")
right.set(xlabel="Hours in the next patrol")
right.legend()
plt.show()

print(latest.trade_offs.round(3).to_string(index=False))

# %% [markdown]
# ## Exercises
# 1. Put the elephant first. Which locations gain hours?
# 2. Plan with `horizon=1` and with `horizon=500`. Which locations are visited only to learn?
# 3. In a copy of the log, misspell a location, and then record a snare with no hours. Read the two
#    errors. Which mistakes could no program catch?
