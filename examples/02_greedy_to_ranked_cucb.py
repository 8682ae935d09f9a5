# %% [markdown]
# # 2. From greedy to UCB to RankedCUCB
#
# Every (location, level) is an *arm* with an unknown chance of a find. We build the paper's
# Algorithm 1 in four steps, and each step changes one method. The parks are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

import agents
from rankedpatrol_env import solve

# %% [markdown]
# ## Greedy
# Count visits and finds, and take the patrol that looks best. An untried arm gets a rough guess.


# %%
class Greedy:
    def __init__(self, problem, seed=None):
        self.problem, self.t = problem, 1
        self.visits = np.zeros((problem.n_locations, problem.n_levels))
        self.finds = np.zeros_like(self.visits)

    def index(self):
        guess = self.problem.effort_levels / 2
        return np.where(self.visits > 0, self.finds / np.maximum(self.visits, 1), guess)

    def weights(self):
        return self.problem.weights

    def act(self, obs):
        values = self.weights()[:, None] * self.index()
        values[:, 0] = 0  # No effort finds nothing.
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        arms = np.arange(self.problem.n_locations), obs["levels"]
        self.visits[arms] += 1
        self.finds[arms] += obs["snares"]
        self.t += 1


# %% [markdown]
# ## UCB
# One unlucky visit makes Greedy give up on an arm for good. So be optimistic: add a radius that
# shrinks with the visits (Equations 9 and 10). An untried arm counts as a sure find.


# %%
class UCB(Greedy):
    def index(self):
        n = np.maximum(self.visits, 1)
        mean = np.where(self.visits > 0, self.finds / n, 1)
        mean[:, 0] = 0
        return mean + np.sqrt(np.log(10) / (2 * n))


# %% [markdown]
# ## Levels that share what they know
# A curve never falls, and never rises faster than L. So every level k bounds every level j
# (Equation 11).


# %%
class LipschitzUCB(UCB):
    def index(self):
        effort = self.problem.effort_levels
        allowance = self.problem.lipschitz * np.maximum(0, effort[:, None] - effort)  # [j, k]
        return (super().index()[:, None, :] + allowance).min(axis=2)


# %% [markdown]
# ## RankedCUCB
# Early estimates are too rough to rank species by, so priority is phased in (Equation 13).


# %%
class MyRankedCUCB(LipschitzUCB):
    def weights(self):
        lam, epsilon = self.problem.lam, self.t ** (-1 / 3)
        return lam + (1 - lam) * (1 - epsilon) * self.problem.priority_weights


# %% [markdown]
# ## The race
# Regret is what a round loses against the best patrol. A line that bends flat has learnt.


# %%
def regret(agent_class, seed, horizon=5000):
    env = gym.make("RankedPatrol-v0", park="synthetic", park_seed=seed, horizon=horizon)
    agent = agent_class(env.unwrapped.problem, seed=seed)
    obs, _ = env.reset(seed=seed)
    losses = []
    for _ in range(horizon):
        obs, reward, _, _, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        losses.append(info["regret"])
    return np.cumsum(losses)


plt.figure(figsize=(7, 4))
for agent_class in (Greedy, UCB, LipschitzUCB, MyRankedCUCB, agents.RankedCUCB):
    curve = np.mean([regret(agent_class, seed) for seed in range(3)], axis=0)
    print(f"{agent_class.__name__:>13}: {curve[499]:5.0f} by round 500, {curve[-1]:5.0f} in all")
    plt.plot(curve, ":" if agent_class is agents.RankedCUCB else "-", label=agent_class.__name__)
plt.xlabel("Round")
plt.ylabel("Regret so far (simulated parks)")
plt.legend()
plt.show()

# %% [markdown]
# Greedy leads for a long time, since exploring 250 arms is dear. But its line never bends.
# Ours and the zoo's `agents/ranked_cucb.py` are one algorithm; only rounding in ties parts them.
#
# ## Exercises
# 1. Which step gained the most? Does that change at a horizon of 200?
# 2. The paper prints the radius √(3 ln T / 2n). Put it in. How long must an episode be before the
#    extra exploring pays?
# 3. Try radii of a half and a quarter of ours. What do you risk, and how would you show it?
