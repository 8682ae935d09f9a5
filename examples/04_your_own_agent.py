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
# - Find where the assumption fails.
# - Reuse the agent when patrols must be walked.
#
# ## The idea
#
# RankedCUCB learns ten numbers for each location. We guess the shape of the curve, and learn one
# number: its height $h_i$. Let $\psi$ be the effort as a share of the greatest, and $b$ the bend:
#
# $$\mu_i(\psi) = h_i \, \psi^b.$$
#
# Now a visit at any level teaches about all of them. Let $y_i$ count the finds, and let the
# *exposure* $x_i$ be the sum of $\psi^b$ over the visits. Then $y_i / x_i$ estimates the height. A
# count's standard deviation is about its square root, so an optimistic height is
#
# $$\tilde h_i = \frac{y_i + \sqrt{y_i}}{x_i}.$$

# %%
import functools

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import agents
import rankedpatrol
from rankedpatrol_env import solve

SEEDS = 30
ROUNDS = 500
TUNING_SEEDS = 20
SEEDS_ON_FOOT = 10


class OneNumber:
    def __init__(self, problem, seed=None, bend=0.7):
        self.problem = problem
        self.shape = (problem.effort_levels / problem.effort_levels[-1]) ** bend
        self.finds = np.ones(problem.n_locations)  # To begin with, a height of 1/2.
        self.exposure = np.full(problem.n_locations, 2.0)

    def act(self, obs):
        height = (self.finds + np.sqrt(self.finds)) / self.exposure  # A mean plus one deviation.
        values = np.outer(self.problem.weights * height, self.shape)
        return self.best_action(values)

    def best_action(self, values):
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        self.finds += obs["snares"]
        self.exposure += self.shape[obs["levels"]]


agents.check_agent(OneNumber)  # Raises an error that says what is wrong, if anything is.

# %% [markdown]
# ## Tune on parks that you will not report
#
# Seeds from 10,000 are for tuning. A number tuned on the parks that you report is too good.

# %%
bends = {f"bend {b}": functools.partial(OneNumber, bend=b) for b in (0.3, 0.5, 0.7, 0.9)}
tuning = rankedpatrol.compare(bends, seeds=range(10_000, 10_000 + TUNING_SEEDS), horizon=ROUNDS)
winner = tuning.leaderboard["agent"][0]
print(tuning.leaderboard[["agent", "score", "score_low", "score_high"]].round(3))

# %% [markdown]
# The *score* is 0 for random patrols and 1 for the best patrol. `_low` and `_high` are the ends of
# a 95% interval.
#
# ## Report on fresh ones
#
# Every agent meets the same parks and the same random numbers, so differences are taken seed by
# seed. We tuned our agent, so it is only fair to race a tuned RankedCUCB too.


# %%
def print_differences(results, against):
    """Each agent's regret minus that of `against`. Above 0 is worse."""
    for row in results.differences(against).itertuples():
        interval = f"[{row.regret_low:+.1f}, {row.regret_high:+.1f}]"
        print(f"{row.agent:>17} minus {against}: {row.regret:+6.1f} {interval}")


rivals = {
    "mine": bends[winner],
    "ranked-cucb": "ranked-cucb",
    "tuned ranked-cucb": "ranked-cucb(radius=0.25)",
    "bayes-patrol": "bayes-patrol",
}
results = rankedpatrol.compare(rivals, seeds=SEEDS, horizon=ROUNDS)
print_differences(results, against="mine")

plt.figure(figsize=(7, 4), layout="constrained")
regrets = results.table.pivot(index="seed", columns="agent", values="regret")[list(rivals)]
plt.plot(regrets.T, "o-", color="0.4", alpha=0.4)
plt.ylabel("Regret: a line for each simulated park")
plt.show()

# %% [markdown]
# In a notebook, `results` shows as a table and `results.plot()` draws the learning curves.
#
# ## Now break it
#
# Our guess about the shape is an assumption. On `threshold` parks a short visit finds nothing.

# %%
broken = rankedpatrol.compare(rivals, park="threshold", seeds=SEEDS, horizon=ROUNDS)
print_differences(broken, against="mine")

# %% [markdown]
# ## The same agent, on foot
#
# So far effort could appear anywhere. In `RankedPatrolRoutes-v0` it comes from walks that start and
# end at posts, and the action is the walks' moves. Our agent has two parts. It gives a value to
# each (location, level), and an *oracle* turns those values into an action. Only the oracle must
# change, from `solve` to the route oracle, `problem.best_moves`.


# %%
class OneNumberOnFoot(OneNumber):
    def best_action(self, values):
        return self.problem.best_moves(values)


SMALL = {
    "park": "field-dense",
    "n_locations": 225,
    "posts": [48, 176],
    "walks": 2,
    "walk_length": 14,
}
on_foot = {"mine": OneNumberOnFoot, "ranked-cucb": "ranked-cucb", "field-patrol": "field-patrol"}
walked = rankedpatrol.compare(on_foot, env="RankedPatrolRoutes-v0", seeds=SEEDS_ON_FOOT, **SMALL)
print_differences(walked, against="mine")

env = gym.make("RankedPatrolRoutes-v0", render_mode="rgb_array", **SMALL)
obs, _ = env.reset(seed=0)
agent = OneNumberOnFoot(env.unwrapped.problem)
for _ in range(36):
    obs, reward, *_ = env.step(agent.act(obs))
    agent.observe(obs, reward)
plt.figure(figsize=(9.6, 5.6), layout="constrained")
plt.imshow(env.render())
plt.axis("off")
plt.show()

# %% [markdown]
# ## What to notice
#
# - Where its assumption is about right, one number a location beats RankedCUCB by far.
# - Tuning the rival shrinks our lead. A result against an untuned baseline flatters its author.
# - Beating RankedCUCB does not prove learning. `prior-only` predicts the risk from the animals'
#   maps and never sees a find, yet on these 30 `landscape` parks its regret is 84 to RankedCUCB's
#   139. [The suite `skills-v0`](../docs/skills.md) has no such shortcut.
# - On `threshold` parks our agent falls to last place. A fair report shows such a case.
# - The agent's values and its oracle are separate parts, so a new kind of action took three lines.

# %% [markdown]
# ## Exercises
#
# 1. Drop the deviation from `height`, and compare. Does the interval of the difference hold 0?
# 2. Keep a few shapes for each location, weighed by their likelihood. Does that mend `threshold`?
# 3. Regret on foot is measured from a patrol that needs no travel. With `walks=1, walk_length=28`
#    the effort is the same. How does the regret of `optimal` change, and why?
# 4. You try 20 variants of an agent on the same 30 parks, and report the best one's interval on
#    those parks. All 20 are in truth equally good. What is wrong with the report? Simulate it.
