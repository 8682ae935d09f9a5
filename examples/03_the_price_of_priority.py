# %% [markdown]
# # 3. The price of priority
#
# The objective is λ × snares + (1 − λ) × priority. No formula picks λ: it says what a park values.
# But we can show what each choice costs. The parks are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import rankedpatrol

lams = np.linspace(0, 1, 11).round(1)
results = rankedpatrol.compare(["optimal", "ranked-cucb", "lizard"], lam=lams, seeds=8)
by_agent = dict(iter(results.summary.groupby("agent")))

# %% [markdown]
# ## The Pareto frontier
# Each point is the last ten rounds at one λ. No patrol lies above and to the right of Optimal's
# line. LIZARD ignores priority, so λ does not move it.

# %%
plt.figure(figsize=(7, 4.5))
for name, rows in by_agent.items():
    plt.plot(rows["final_expected_snares"], rows["final_priority"], "o-", label=name)
best = by_agent["optimal"].set_index("lam")
for lam, row in best.iloc[::2].iterrows():
    plt.annotate(f"  λ = {lam:g}", (row["final_expected_snares"], row["final_priority"]))
plt.xlabel("Expected snares a round (simulated)")
plt.ylabel("Priority")
plt.legend()
plt.show()

# %% [markdown]
# ## Who gains, and who pays
# Priority is a sum of *differences* between groups. It rises when the elephant gains, and also
# when the wild pig loses.

# %%
plt.figure(figsize=(7, 4))
for group in ("elephant", "banteng", "muntjac", "wild pig"):
    plt.plot(best[f"benefit_{group}"], "o-", label=group)
plt.xlabel("λ")
plt.ylabel("Benefit under the best patrol (simulated)")
plt.legend()
plt.show()

change = best.loc[0.4, ["expected_snares", "benefit_elephant"]] / best.loc[1.0] - 1
print(f"From lam = 1 to 0.4, snares change by {change['expected_snares']:+.0%},")
print(f"and the elephant's benefit by {change['benefit_elephant']:+.0%}.")

# %% [markdown]
# ## Protection thrown away
# Part of that price buys nothing. Since priority also rises when a low rank loses, the best patrol
# can pass over one that is as good for *every* group and better for some. `plan` looks for such a
# patrol within the same budget, and calls it the lift. `docs/paper.md` says how often there is one.

# %%
park = gym.make("rankedpatrol_env:RankedPatrol-v0", park_seed=0).unwrapped.park
print(rankedpatrol.plan(park, budget=5, lam=0.5, agent="optimal").lift)

# %% [markdown]
# ## Exercises
# 1. Which λ would you recommend to a park manager? Argue from the second picture.
# 2. Near λ = 0 the best patrol may leave hours unspent. Why? Is that a flaw in the objective?
# 3. Pass `group_weights=[2.5, 1, 1, 1]` to `compare`. What happens to the elephant's line?
