# %% [markdown]
# # 3. The price of priority
#
# No formula says how many snares a park should give up to protect its elephants. But we can show
# what each choice costs. The parks are simulated.
#
# ## Aims
#
# - Turn two aims into one reward, and trace the Pareto frontier between them.
# - Say who gains and who pays as the mix changes.
# - Find a case in which an agent gets the reward right, and the intention wrong.
#
# ## The idea
#
# Number the $K$ groups from the most vulnerable. *Priority* is the mean, over all pairs of groups,
# of how much more benefit the more vulnerable one gets. The park's $M$ locations set its scale:
#
# $$\text{priority} = \frac{2M}{K(K - 1)} \sum_{g < h} (\text{benefit}_g - \text{benefit}_h).$$
#
# The objective mixes it with the expected number of finds:
#
# $$f = \lambda \times \text{snares} + (1 - \lambda) \times \text{priority}.$$
#
# A patrol is on the *Pareto frontier* if no other has more of one aim and as much of the other.
# The best patrol for any $\lambda$ between 0 and 1 lies on it.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import rankedpatrol
from rankedpatrol.exercises import check

SEEDS = 20
ROUNDS = 500
LAMS = [0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1]

names = ["optimal", "ranked-cucb", "lizard"]
results = rankedpatrol.compare(names, lam=LAMS, seeds=SEEDS, horizon=ROUNDS)
by_agent = dict(iter(results.summary.groupby("agent")))

# %% [markdown]
# ## The Pareto frontier
#
# Each point is the last ten rounds at one $\lambda$, as a mean over 20 parks with its 95% interval.
# `optimal` knows the curves. `lizard` is an older bandit that seeks snares alone.

# %%
plt.figure(figsize=(7, 4.5), layout="constrained")
for name, rows in by_agent.items():
    snares, height = rows["final_expected_snares"], rows["final_priority"]
    style = {"fmt": "s", "markersize": 12} if name == "lizard" else {"fmt": "o-"}
    across, up = rows["final_expected_snares_high"] - snares, rows["final_priority_high"] - height
    plt.errorbar(snares, height, xerr=across, yerr=up, elinewidth=0.6, label=name, **style)
best = by_agent["optimal"].set_index("lam")
for lam in (0, 0.4, 0.7, 1):
    point = best.loc[lam, ["final_expected_snares", "final_priority"]]
    plt.annotate(f"λ = {lam:g}", point, xytext=(6, 6), textcoords="offset points")
plt.xlabel("Expected snares a round (simulated)")
plt.ylabel("Priority")
plt.margins(0.12)
plt.legend()
plt.show()

# %% [markdown]
# ## Who gains, and who pays
#
# Priority is a sum of *differences* between groups. It rises when the elephant gains, and also
# when the wild pig loses. The printed changes are paired: each is taken within one park.

# %%
plt.figure(figsize=(7, 4), layout="constrained")
for group in ("elephant", "banteng", "muntjac", "wild pig"):
    column = f"benefit_{group}"
    plt.plot(best[column], "o-", label=group)
    plt.fill_between(best.index, best[f"{column}_low"], best[f"{column}_high"], alpha=0.2)
plt.xlabel("λ")
plt.ylabel("Benefit under the best patrol (simulated)")
plt.legend()
plt.show()

runs = results.table.query("agent == 'optimal'").set_index(["lam", "seed"])
for lam in (0.7, 0.4):
    print(f"From lam = 1 to {lam}:")
    for column in ("expected_snares", "benefit_elephant", "benefit_wild pig"):
        changes = runs.loc[lam, column] / runs.loc[1, column] - 1
        low, high = stats.ttest_1samp(changes, 0).confidence_interval()
        print(f"  {column:17} {np.mean(changes):+4.0%}  [{low:+.0%}, {high:+.0%}]")

# %% [markdown]
# ## Protection thrown away
#
# Priority also rises when a less vulnerable group loses. So another patrol may protect *every*
# group at least as well as the best patrol does, and some better. `rankedpatrol.plan` looks for
# one within the budget, and calls the change the *lift*. The table has one park's benefits
# before and after, and [the manual](../docs/paper.md#protection-thrown-away) counts many parks.

# %%
park = gym.make("rankedpatrol_env:RankedPatrol-v0", park_seed=0).unwrapped.park
print(rankedpatrol.plan(park, budget=5, lam=0.5, agent="optimal").lift)

# %% [markdown]
# ## What to notice
#
# - The frontier bends. Lowering $\lambda$ from 1 first gains much priority for few snares. Later
#   gains cost many more.
# - RankedCUCB follows the frontier from below, since it is still learning. LIZARD ignores
#   priority, so $\lambda$ does not move it.
# - Below $\lambda = 0.4$, priority grows only because the other groups lose. The reward asks for a
#   gap between the groups, and an agent delivers a gap.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/03_the_price_of_priority.py` checks them all.
#
# ### 1. Priority


# %%
def priority(benefits, n_locations):
    """`benefits` has a number for each group, most vulnerable first. Returns their priority."""
    # Your code here.


check(priority)

# %% [markdown]
# ### 2. The Pareto frontier
#
# One point *dominates* another if it has at least as much of both aims, and more of one.


# %%
def pareto_frontier(points):
    """`points` has a row (snares, priority) for each patrol.

    Returns a bool for each row: True if no other row dominates it.
    """
    # Your code here.


check(pareto_frontier)

# %% [markdown]
# ## Questions
#
# 1. Which $\lambda$ would you recommend to a park manager? Argue from the second picture.
# 2. At $\lambda = 0$ the best patrol may leave hours unspent. Find a budget at which it does. Why?
#    Is that a flaw in the objective?
# 3. Pass `group_weights=[2.5, 1, 1, 1]` to `compare`, which multiplies the elephant's benefit by
#    2.5 in the priority. What happens to the elephant at $\lambda = 0.5$, and who pays?
