# %% [markdown]
# # 7. When today changes tomorrow
#
# In [`RankedPatrolSnares-v0`](../docs/environments/snares.md), snares stay in the ground until a
# patrol lifts them or they rot, and poachers set fewer where they fear patrols. Today's patrol
# changes tomorrow's park, so this is a Markov decision process (MDP) and no longer the problem of
# lesson 2. The last part needs the extra `rl`. The parks are simulated.
#
# ## Aims
#
# - See a good bandit algorithm do worse than random patrols, and say why.
# - Solve a huge MDP as many small ones, joined by a price.
# - Get a bound that no policy can pass, and measure PPO against it.
#
# ## The idea
#
# Each location has a state of two numbers. The *stock* $m$ is its snares, as a share of what it
# would hold with no patrols. The *fear* $f$ is the poachers' memory of patrols there. An effort
# $\psi$ removes a share $d$ of the snares, and the objective counts those that are kept out:
#
# $$\text{kept out} = 1 - m \, (1 - d).$$
#
# Then fear fades, some snares rot, and new ones are set:
#
# $$f' = \max(0.7 f, \; \psi),$$
#
# $$m' = 0.9 \, m \, (1 - d) + 0.1 \, (1 - 0.5 f').$$
#
# Every location moves on, patrolled or not, and they share only the budget. Such a problem is
# called a *restless bandit*, though it is an MDP.

# %%
from types import SimpleNamespace

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy.ndimage import map_coordinates
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecNormalize

import rankedpatrol
from agents.rl.policy import SharedPolicy
from agents.rl.vec_env import SB3VecEnv
from rankedpatrol_env import solve

ID = "RankedPatrolSnares-v0"
PARK_SEED = 10_000
SEEDS = 30
PRICES = 12
TRAINING_SEEDS = 5
COPIES = 64
EPISODES = 6

torch.set_num_threads(1)

# %% [markdown]
# ## Why the bandits fall below Random
#
# A bandit algorithm looks for the patrol that finds the most, and then repeats it. But then it
# walks on ground that it has already swept. Its finds dry up, which it takes as news about the
# place, when it is only news about its own last visits. Meanwhile snares pile up everywhere else.
# Random at least keeps moving.
#
# The last three agents know the truth. One repeats the best fixed patrol, `myopic` plays the best
# single round, and `optimal` plans ahead. `_low` and `_high` are the ends of a 95% interval.

# %%
names = ["ranked-cucb", "bayes-patrol", "random", "optimal(plan='fixed')", "myopic", "optimal"]
ladder = rankedpatrol.compare(names, env=ID, seeds=SEEDS, park_seed=PARK_SEED).summary
ladder = ladder.set_index("agent").sort_values("objective")
shown = ["objective", "objective_low", "objective_high", "expected_snares"]
print(ladder[shown].round(2).to_string())

# %% [markdown]
# ## Value iteration on one location
#
# Suppose that a unit of effort has a price $c$, and that there is no budget. Then each location can
# plan alone. Let $w$ be the worth of keeping out all its snares. Its reward in a round is
#
# $$r = w \times \text{kept out} - c \, \psi.$$
#
# With $k$ rounds to go, Bellman's equation gives its value:
#
# $$V_k(m, f) = \max_\psi \big[ r + V_{k-1}(m', f') \big].$$
#
# We keep $V$ on a grid of stocks and fears, and interpolate between the grid's points.


# %%
STOCKS = np.linspace(0, 1, 41)
FEARS = np.linspace(0, 1, 11)


def read_model(env):
    """The rules, each location's worth w, and the share d that each of its levels removes."""
    rules, hazard = env.unwrapped.problem, -np.log(1 - env.unwrapped.park.detection)
    snares = hazard[:, -1] / rules.detectability  # What a location holds with no patrols.
    worth, removal = rules.weights * snares, hazard / snares[:, None]
    return SimpleNamespace(rules=rules, effort=rules.effort_levels, worth=worth, removal=removal)


def step(rules, stock, fear, removal, effort):
    """The share of the snares kept out, the next stock and the next fear."""
    left, fear = stock * (1 - removal), np.maximum(rules.memory * fear, effort)
    newly_set = (1 - rules.persistence) * (1 - rules.deterrence * fear)
    return 1 - left, rules.persistence * left + newly_set, fear


def interpolate(value, stock, fear):
    points = np.broadcast_arrays(40 * stock, 10 * fear)
    return map_coordinates(value, points, order=1, mode="nearest")


def value_iteration(model, i, price, rounds=40):
    """V and the best level in each (stock, fear) of location i, with `rounds` to go."""
    states = STOCKS[:, None, None], FEARS[:, None]
    kept, stock, fear = step(model.rules, *states, model.removal[i], model.effort)
    value = np.zeros((41, 11))
    for _ in range(rounds):
        q = model.worth[i] * kept - price * model.effort + interpolate(value, stock, fear)
        value = q.max(axis=2)
    return value, q.argmax(axis=2)


def draw_policy(model, price, panel):
    """The policy of the location that is worth the most."""
    efforts = model.effort[value_iteration(model, model.worth.argmax(), price)[1]]
    image = panel.imshow(efforts.T, "Blues", origin="lower", extent=(0, 1, 0, 1), vmin=0, vmax=1)
    panel.set(xlabel="Stock", ylabel="Fear", title=f"At a price of {price:g} (simulated)")
    plt.colorbar(image, label="Best effort")


env = gym.make(ID, park_seed=PARK_SEED)
model = read_model(env)
draw_policy(model, 1, plt.gca())
plt.show()

# %% [markdown]
# The location waits until nearly half its snares are back, and then it sweeps with full effort. It
# waits a little longer while the fear is high.
#
# ## The price that joins the locations
#
# All 25 locations together have far too many states. So we look for the price at which, each
# planning alone, they buy just the budget on average.


# %%
def demand(model, price):
    """The mean effort in a round, if every location follows its own policy."""
    policies = np.array([value_iteration(model, i, price)[1] for i in range(25)])
    places, stock, fear, bought = np.arange(25), np.ones(25), np.zeros(25), 0
    for _ in range(200):
        levels = policies[places, np.rint(40 * stock).astype(int), np.rint(10 * fear).astype(int)]
        effort = model.effort[levels]
        _, stock, fear = step(model.rules, stock, fear, model.removal[places, levels], effort)
        bought += effort.sum() / 200
    return bought


prices = np.linspace(0.5, 1.6, PRICES)
demands = np.array([demand(model, price) for price in prices])
price = prices[abs(demands - model.rules.budget).argmin()]
plt.plot(prices, demands, "o-", label="Effort bought")
plt.axhline(model.rules.budget, color="black", linestyle="--", label="Budget")
plt.xlabel("Price of full effort")
plt.ylabel("Effort in a round (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# Every round must fit the budget, and not only the average round. So we value each level as what it
# earns now, plus the value of the next state. `solve` then picks the best levels that fit.


# %%
def play(env, model, values):
    """The mean objective of an episode, with `values[i]` as the V of location i."""
    stock, fear, earned = np.ones((25, 1)), np.zeros((25, 1)), []
    env.reset(seed=0)
    for _ in range(200):
        kept, stocks, fears = step(model.rules, stock, fear, model.removal, model.effort)
        later = [interpolate(values[i], stocks[i], fears[i]) for i in range(25)]
        levels = solve(model.worth[:, None] * kept + later, model.effort, model.rules.budget)
        stock, fear = (np.take_along_axis(part, levels[:, None], 1) for part in (stocks, fears))
        earned.append(env.step(levels)[4]["objective"])
    return np.mean(earned)


ours = play(env, model, [value_iteration(model, i, price)[0] for i in range(25)])
print(f"At a price of {price:.1f} we earn {ours:.2f}. Myopic: {ladder['objective']['myopic']:.2f}.")
print(f"No policy can pass {ladder['objective_bound']['optimal']:.2f}.")

# %% [markdown]
# These figures have no noise, since the objective does not depend on what is found. The price gives
# the bound too. A policy that keeps to the budget $B$ would pay at most $c B$ in a round. So over
# $T$ rounds it cannot earn more than the locations' own values, plus that refund. Here
# $V_{i,T}(1, 0)$ is the value of location $i$ with $T$ rounds to go, a full stock and no fear:
#
# $$\text{total objective} \le \sum_i V_{i,T}(1, 0) + c B T.$$
#
# ## PPO
#
# PPO is told none of these equations. It sees the *belief*, a summary of the episode that says how
# lately each place was patrolled, and it gets a noisy reward. `SharedPolicy` applies one small
# network to every location.


# %%
def train(run):
    """The mean objective of each episode of one training run."""
    earned = []

    def record(variables, _):
        earned.append(np.mean([info["objective"] for info in variables["infos"]]))
        return True

    envs = SB3VecEnv(gym.make_vec(ID, COPIES, observation="belief", park_seed=PARK_SEED))
    envs = VecNormalize(envs, norm_obs=False, gamma=0.7)
    settings = {"n_steps": 8, "batch_size": 4 * COPIES, "n_epochs": 2, "learning_rate": 0.01}
    learner = PPO(SharedPolicy, envs, gamma=0.7, seed=10_000 + 1_000 * run, **settings)
    learner.learn(EPISODES * 200 * COPIES, callback=record)
    return np.reshape(earned, (EPISODES, 200)).mean(axis=1)


curves, episodes = np.array([train(run) for run in range(TRAINING_SEEDS)]), range(1, EPISODES + 1)
last = curves[:, -1]
print(f"PPO ends at {np.median(last):.2f} ({last.min():.2f} to {last.max():.2f}).")
plt.figure(figsize=(7, 4), layout="constrained")
plt.plot(episodes, np.median(curves, axis=0), "o-", label="PPO, γ = 0.7")
plt.fill_between(episodes, curves.min(axis=0), curves.max(axis=0), alpha=0.2)
for k, name in enumerate(["optimal", "myopic", "optimal(plan='fixed')", "random"], 1):
    plt.axhline(ladder["objective"][name], color=f"C{k}", linestyle="--", label=name)
plt.title(f"The median and range of {TRAINING_SEEDS} training seeds")
plt.xlabel(f"Episodes of training, in each of {COPIES} copies")
plt.ylabel("Objective (simulated)")
plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))
plt.show()

# %% [markdown]
# ## What to notice
#
# - The agent that finds the most snares is not the one that keeps the most out.
# - A few lines of value iteration come close to the bound, so no method can gain much more.
# - PPO passes random patrols, and stays far below the planner. Knowing the model is worth a lot.
#   [The environment's page](../docs/environments/snares.md#reference-scores) has a longer training.

# %% [markdown]
# ## Exercises
#
# 1. Set `persistence=0` and `deterrence=0`. What is left of the state, and how do the bandits do?
# 2. Redraw one location's policy at half the price, and at twice. When does it stop patrolling?
# 3. Call `play` with `values` of zero: which agent is that? Then try `rounds` of 1, 2 and 5. How
#    far ahead is far enough?
# 4. Work out the bound from `value_iteration` with 200 rounds. At which price is it lowest?
