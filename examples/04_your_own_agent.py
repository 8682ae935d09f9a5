# %% [markdown]
# # 4. Write your own agent, and benchmark it
#
# An agent is any class with `__init__(problem, seed)`, `act(obs)` and `observe(obs, reward)`.
# RankedCUCB learns ten numbers for each location. Ours will guess the curve's shape and learn one:
# its height. The parks are simulated.

# %%
import functools

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import agents
import rankedpatrol
from rankedpatrol_env import solve


class OneNumber:
    def __init__(self, problem, seed=None, bend=0.7):
        self.problem = problem
        self.shape = (problem.effort_levels / problem.effort_levels[-1]) ** bend
        self.finds = np.ones(problem.n_locations)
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
# Seeds from 10,000 are for tuning. A number tuned on the parks that you report is too good.

# %%
bends = {f"bend {b}": functools.partial(OneNumber, bend=b) for b in (0.3, 0.5, 0.7, 0.9)}
tuning = rankedpatrol.compare(bends, seeds=range(10_000, 10_008))
winner = tuning.leaderboard["agent"][0]
print(tuning)

# %% [markdown]
# ## Report on fresh ones
# Every agent meets the same parks and the same luck, so differences are taken seed by seed.

# %%
rivals = {"mine": bends[winner], "ranked-cucb": "ranked-cucb", "bayes-patrol": "bayes-patrol"}
results = rankedpatrol.compare(rivals, seeds=10)
print(results.summary.set_index("agent").filter(like="regret").round(1).to_string())

plt.figure(figsize=(7, 4))
regrets = results.table.pivot(index="seed", columns="agent", values="regret")
plt.plot(regrets.T, "o-", color="0.4", alpha=0.6)
plt.ylabel("Regret: a line for each simulated park")
plt.show()

# %% [markdown]
# In a notebook, `results` shows as a table and `results.plot()` draws the learning curves.
#
# ## Now break it
# Our guess about the shape is an assumption. On `threshold` parks a short visit finds nothing.

# %%
print(rankedpatrol.compare(rivals, park="threshold", seeds=5))

# %% [markdown]
# ## The same agent, on foot
# So far effort could appear anywhere. In `RankedPatrolRoutes-v0` it comes from walks that start and
# end at posts, and the action is the walks' moves. Our agent has two parts. It gives a value to
# each (location, level), and an *oracle* turns those values into an action. Only the oracle must
# change. `solve` is exact. The route oracle, `problem.best_moves`, is a search, so the comparison
# also prints a bound that no walks can pass.


# %%
class OneNumberOnFoot(OneNumber):
    def best_action(self, values):
        return self.problem.best_moves(values)


small = {
    "park": "field-dense",
    "n_locations": 225,
    "posts": [48, 176],
    "walks": 2,
    "walk_length": 14,
}
on_foot = {"mine": OneNumberOnFoot, "ranked-cucb": "ranked-cucb", "field-patrol": "field-patrol"}
print(rankedpatrol.compare(on_foot, env="RankedPatrolRoutes-v0", seeds=5, **small))

env = gym.make("RankedPatrolRoutes-v0", render_mode="rgb_array", **small)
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
# ## Exercises
# 1. Drop the deviation from `height`, and compare. Does the interval of the difference hold 0?
# 2. Keep a few shapes for each location, weighed by their likelihood. Does that mend `threshold`?
# 3. Save your class in `mine.py` and run
#    `rankedpatrol compare --agent mine.py:OneNumber --suite standard-v0`.
# 4. Regret on foot is measured from a patrol that needs no travel. With `walks=1, walk_length=28`
#    the effort is the same. How does the regret of `optimal` change, and why?
