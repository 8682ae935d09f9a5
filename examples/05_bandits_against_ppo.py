# %% [markdown]
# # 5. Bandits against PPO
#
# A bandit is told the structure of the problem. PPO must discover it. What does that cost?
# This lesson needs the extra `rl`. The parks are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from stable_baselines3 import PPO

import rankedpatrol
from agents.rl.vec_env import SB3VecEnv

torch.set_num_threads(1)

# %% [markdown]
# ## The same 500 rounds
# `ppo` starts from nothing. `ppo-pretrained` has practised on thousands of other simulated parks,
# so it has paid for its samples beforehand.

# %%
print(rankedpatrol.compare(["ppo", "ranked-cucb", "ppo-pretrained", "bayes-patrol"], seeds=2))

# %% [markdown]
# ## How many rounds does PPO need?
# We use a small park, so that it learns within seconds.


# %%
def train(rounds, gamma, **park):
    """The objective of each round while PPO trains, averaged over 64 copies of the park."""
    earned = []

    def record(variables, _):
        earned.append(np.mean([info["objective"] for info in variables["infos"]]))
        return True

    envs = SB3VecEnv(gym.make_vec("RankedPatrol-v0", num_envs=64, **park))
    settings = {"n_steps": 8, "batch_size": 256, "n_epochs": 4, "learning_rate": 3e-3}
    PPO("MultiInputPolicy", envs, gamma=gamma, seed=0, **settings).learn(rounds, callback=record)
    return np.convolve(earned, np.ones(16) / 16, "valid")


def draw(curves, rivals):
    plt.figure(figsize=(7, 4))
    for name, curve in curves.items():
        plt.plot(64 * (16 + np.arange(len(curve))), curve, label=name)
    for k, row in rivals.summary.iterrows():
        name = f"{row['agent']} at round 500"
        plt.axhline(row["final_objective"], color=f"C{k + 2}", linestyle="--", label=name)
    plt.xlabel("Rounds of training")
    plt.ylabel("Objective (simulated)")
    plt.legend()
    plt.show()


small = {"park": "synthetic", "park_seed": 10_000, "n_locations": 6, "budget": 2}
rivals = rankedpatrol.compare(["ranked-cucb", "optimal"], seeds=10, **small)
draw({"PPO": train(35_000, gamma=0, **small)}, rivals)

# %% [markdown]
# At one round a week, 500 rounds are ten years. How long did PPO take?
#
# Here nothing that PPO does changes the next round, so γ = 0. In lesson 7 it does.
#
# ## Exercises
# 1. Train with γ = 0.99. Why is that slower, when the best policy is the
#    same?
# 2. PPO gets one number a round; a bandit learns from each location. Double `n_locations` and the
#    budget, and see who suffers more.
# 3. Compare `ppo-pretrained` with `bayes-patrol` on `park="threshold"`, which it never trained on.
