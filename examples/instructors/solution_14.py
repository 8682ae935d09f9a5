# %% [markdown]
# # Solutions to lesson 14
#
# The park and its log are made up.

# %%
import numpy as np
import pandas as pd

import rankedpatrol
from lesson_code import EXAMPLES
from rankedpatrol.exercises import check

FOLDER = EXAMPLES / "made_up_park"


def park_for(rank):
    survey = FOLDER / "survey.csv"
    return rankedpatrol.import_park(survey, rank, smooth="auto", effort_levels=[0, 2, 4, 8]).park


def table_for(park, **options):
    plan = rankedpatrol.plan(park, FOLDER / "patrols.csv", budget=24, **options)
    return plan.table.set_index("location")


park = park_for("pangolin,elephant,duiker+bushpig")

# %% [markdown]
# ## Exercise 1. Forecast from the past alone


# %%
def expanding_forecasts(finds, visits):
    earlier_finds = np.cumsum(finds) - finds
    earlier_visits = np.cumsum(visits) - visits
    return (earlier_finds + 1) / (earlier_visits + 2)


check(expanding_forecasts)

# %% [markdown]
# ## Exercise 2. Score the forecasts


# %%
def brier_score(forecasts, finds, visits):
    squares = finds * (1 - forecasts) ** 2 + (visits - finds) * forecasts**2
    return squares.sum() / visits.sum()


check(brier_score)

# %% [markdown]
# ## Question 1. The elephant first
#
# The estimates do not depend on the order, but the weights do. Hours move from the sites where
# pangolins are commonest to those where elephants are.

# %%
before, after = table_for(park), table_for(park_for("elephant,pangolin,duiker+bushpig"))
change = (after - before)[["effort", "weight"]]
print(change[change["effort"] != 0].round(2))

# %% [markdown]
# ## Question 2. Hours spent on learning
#
# With `horizon=1` this is the last round, so the bonus is 0. With a long future, two hours move
# from Old Mill to Baobab. Baobab's chance looks low, but its standard deviation is nearly as large
# as its estimate, and its weight is high. If it turns out to be riskier than it looks, that
# knowledge pays in every later round.

# %%
last, long = (table_for(park, horizon=horizon, lift=False) for horizon in (1, 500))
shown = last[["past_visits", "chance_at_full_effort", "chance_at_full_effort_sd", "weight"]]
shown = shown.assign(last_round=last["effort"], long_future=long["effort"])
print(shown[last["effort"] != long["effort"]].round(2).to_string())

# %% [markdown]
# ## Question 3. Mistakes in the log
#
# Both are refused, with the row. A program can catch a record that contradicts the rest. It cannot
# catch a plausible one: the name of another real site, 4 hours written for 2, a find that was never
# written down, or a whole patrol that is missing.

# %%
log = pd.read_csv(FOLDER / "patrols.csv", skiprows=1)
misspelt, no_hours = log.copy(), log.copy()
misspelt.loc[0, "location"] = "Old Mil"
no_hours.loc[0, ["hours", "snares"]] = 0, 1
errors = []
for wrong in (misspelt, no_hours):
    try:
        rankedpatrol.plan(park, wrong, budget=24)
    except ValueError as error:
        errors.append(str(error))
print(*errors, sep="\n")
