# %% [markdown]
# # 5. Bandits against PPO
#
# A bandit algorithm is told the structure of the problem. PPO, a general method of deep
# reinforcement learning, must discover it. What does that cost? This lesson needs the extra `rl`.
# The parks are simulated.
#
# ## Aims
#
# - Train Stable-Baselines3's PPO on many copies of an environment.
# - Compare methods by the rounds that they need, and count the rounds of pretraining.
# - Report a trained policy over five training seeds.
#
# ## The idea
#
# PPO is a *policy gradient* method, as in lesson 10. A network with weights $\theta$ gives each
# location's level $a_i$ a probability. Let the advantage $\hat A$ be the round's reward, less what
# was expected. The weights move along
#
# $$\hat A \, \sum_i \nabla_\theta \log \pi_\theta(a_i).$$
#
# Every location's choice is judged by the same $\hat A$, so a good choice in one place is lost in
# the noise of all the others. This is the problem of *credit assignment*. A bandit algorithm does
# not have it. It sees each location's find, and it knows that the reward is their weighted sum.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from stable_baselines3 import PPO

import rankedpatrol
from agents.rl.vec_env import SB3VecEnv

SEEDS = 8
ROUNDS = 500
TRAINING_SEEDS = 5
TRAINING_ROUNDS = 35_000
SMALL = {"park": "synthetic", "park_seed": 10_000, "n_locations": 6, "budget": 2}

torch.set_num_threads(1)

# %% [markdown]
# ## The same 500 rounds
#
# `ppo` starts from nothing. `ppo-pretrained` has practised on thousands of other simulated parks,
# so it has paid for its samples beforehand. It is one trained network, and
# [the manual](../docs/agents.md#other-suites-and-a-real-map) gives the range of five more. The
# score is 0 for random patrols and 1 for the best patrol, with a 95% interval.

# %%
names = ["ppo", "ranked-cucb", "ppo-pretrained", "bayes-patrol"]
race = rankedpatrol.compare(names, seeds=SEEDS, horizon=ROUNDS).summary
print(race.sort_values("score")[["agent", "score", "score_low", "score_high"]].round(2))

# %% [markdown]
# ## How many rounds does PPO need?
#
# We use a park of six locations, so that it learns within seconds. Nothing that PPO does here
# changes the next round, so the discount $\gamma$ is 0.


# %%
def train(run, rounds, gamma=0, **park):
    """The rounds played so far and the objective, in 16 stretches of one training run."""
    earned = []

    def record(variables, _):
        earned.append(np.mean([info["objective"] for info in variables["infos"]]))
        return True

    envs = SB3VecEnv(gym.make_vec("RankedPatrol-v0", num_envs=64, **park))
    settings = {"n_steps": 8, "batch_size": 256, "n_epochs": 4, "learning_rate": 3e-3}
    seed = 10_000 + 1_000 * run  # Copy i gets this + i, so runs need seeds that lie far apart.
    PPO("MultiInputPolicy", envs, gamma=gamma, seed=seed, **settings).learn(rounds, callback=record)
    stretches = np.array_split(earned, 16)
    return 64 * np.cumsum([len(part) for part in stretches]), [part.mean() for part in stretches]


def draw(runs, label):
    """The median of several runs of `train`, and their range."""
    rounds, curves = runs[0][0], np.array([curve for _, curve in runs])
    plt.plot(rounds, np.median(curves, axis=0), label=label)
    plt.fill_between(rounds, curves.min(axis=0), curves.max(axis=0), alpha=0.2)
    last = curves[:, -1]
    print(f"{label} ends at {np.median(last):.2f} ({last.min():.2f} to {last.max():.2f})")


plt.figure(figsize=(7, 4), layout="constrained")
draw([train(run, TRAINING_ROUNDS, **SMALL) for run in range(TRAINING_SEEDS)], "PPO")
rivals = rankedpatrol.compare(["ranked-cucb", "optimal"], seeds=30, horizon=ROUNDS, **SMALL)
for k, row in enumerate(rivals.summary.itertuples(), 1):
    name = f"{row.agent} at round {ROUNDS}"
    plt.axhline(row.final_objective, color=f"C{k}", linestyle="--", label=name)
    plt.axhspan(row.final_objective_low, row.final_objective_high, color=f"C{k}", alpha=0.2)
plt.title(f"The range of {TRAINING_SEEDS} training seeds, and the bandit's 95% interval")
plt.xlabel("Rounds of training")
plt.ylabel("Objective (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# ## What to notice
#
# - In the 500 rounds that a bandit gets, PPO is little better than random patrols.
# - It does catch up, after some 30,000 rounds. At one round a week, 500 rounds are ten years.
# - A pretrained policy is as quick as a good bandit, because a simulator paid for its samples. It
#   is only as good as the simulator is like the park.
# - A high score need not come from learning. On these parks the animals' maps nearly give the risk
#   away: `prior-only`, an agent that never sees a find, scores 0.69 over 30 of them.
#   [The suite `skills-v0`](../docs/skills.md) has no such shortcut.

# %% [markdown]
# ## Exercises
#
# 1. Train with $\gamma = 0.99$. Why is that slower, when the best policy is the same?
# 2. Multiply `n_locations` and the budget by four. As a share of the way from random patrols to the
#    best, who suffers more: PPO or RankedCUCB?
# 3. Compare `ppo-pretrained` with `bayes-patrol` on `park="threshold"`, which it never trained on.
