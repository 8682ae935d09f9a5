# %% [markdown]
# # 7. When today changes tomorrow
#
# In `RankedPatrolSnares-v0`, snares stay in the ground until a patrol lifts them or they rot, and
# poachers set fewer where they fear patrols. A round's score is the snares kept out.
# Today's patrol changes tomorrow's park, so this is a Markov decision process and no longer a
# bandit. The last part needs the extra `rl`. The parks are simulated.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import map_coordinates

import rankedpatrol
from rankedpatrol_env import solve

ID = "RankedPatrolSnares-v0"
park = {"park_seed": 10_000}

# %% [markdown]
# ## Why the bandits fall below Random
# A bandit looks for the patrol that finds the most, and then repeats it. But then it walks on
# ground that it has already swept. Its finds dry up, which it takes as news about the place, when
# it is only news about its own last visits. Meanwhile snares pile up everywhere else. Random at
# least keeps moving.

# %%
names = ["ranked-cucb", "bayes-patrol", "random", "optimal(plan='fixed')", "myopic", "optimal"]
ladder = rankedpatrol.compare(names, env=ID, seeds=2, **park).summary.set_index("agent")
print(ladder.sort_values("objective")[["objective", "expected_snares", "score"]].round(2))

# %% [markdown]
# ## Value iteration on one location
# The state is the stock, as a share of what it would be with no patrols, and the fear. We keep both
# on a grid, and read between its points along straight lines. Suppose that effort has a price.

# %%
env = gym.make(ID, **park).unwrapped
rules, effort = env.problem, env.problem.effort_levels
hazard = -np.log(1 - env.park.detection)
full = hazard[:, -1] / rules.detectability  # S, the undisturbed stock.
worth, removal = rules.weights * full, hazard / full[:, None]
STOCKS, FEARS = np.linspace(0, 1, 41), np.linspace(0, 1, 11)


def step(stock, fear, removal, effort):
    """The share of the snares kept out, the next stock and the next fear."""
    left, fear = stock * (1 - removal), np.maximum(rules.memory * fear, effort)
    newly_set = (1 - rules.persistence) * (1 - rules.deterrence * fear)
    return 1 - left, rules.persistence * left + newly_set, fear


def read(value, stock, fear):
    return map_coordinates(
        value, np.broadcast_arrays(40 * stock, 10 * fear), order=1, mode="nearest"
    )


def value_iteration(i, price, rounds=40):
    """V and the best level in each (stock, fear) of location i."""
    kept, stock, fear = step(STOCKS[:, None, None], FEARS[:, None], removal[i], effort)
    value = np.zeros((41, 11))
    for _ in range(rounds):
        q = worth[i] * kept - price * effort + read(value, stock, fear)  # Bellman's equation.
        value = q.max(axis=2)
    return value, q.argmax(axis=2)


_, policy = value_iteration(worth.argmax(), price=1)
plt.imshow(effort[policy].T, origin="lower", extent=(0, 1, 0, 1), cmap="Blues", vmin=0, vmax=1)
plt.colorbar(label="Best effort")
plt.xlabel("Stock, as a share of the undisturbed")
plt.ylabel("Fear")
plt.title("One location's policy (simulated)")
plt.show()

# %% [markdown]
# It waits until the snares are back and the fear has faded, and then it sweeps.
#
# ## The price that joins the locations
# All 25 locations together have far too many states. But they share only the budget. So we look for
# the price at which, each planning alone, they buy just the budget on average.


# %%
def demand(price):
    policies = np.array([value_iteration(i, price)[1] for i in range(25)])
    stock, fear, bought = np.ones(25), np.zeros(25), 0
    for _ in range(200):
        levels = policies[
            np.arange(25), np.rint(40 * stock).astype(int), np.rint(10 * fear).astype(int)
        ]
        _, stock, fear = step(stock, fear, removal[np.arange(25), levels], effort[levels])
        bought += effort[levels].sum() / 200
    return bought


prices = np.linspace(0.5, 1.6, 12)
demands = np.array([demand(price) for price in prices])
price = prices[abs(demands - rules.budget).argmin()]
plt.plot(prices, demands, "o-", label="Effort bought")
plt.axhline(rules.budget, color="black", linestyle="--", label="Budget")
plt.xlabel("Price of full effort")
plt.ylabel("Effort in a round (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# On average is not enough: every round must fit. So each location bids what a level earns now plus
# the value of the state that it leaves, and the oracle picks the best bids that fit.

# %%
values = np.array([value_iteration(i, price)[0] for i in range(25)])
stock, fear, earned = np.ones((25, 1)), np.zeros((25, 1)), []
env.reset(seed=0)
for _ in range(200):
    kept, stocks, fears = step(stock, fear, removal, effort)
    bids = worth[:, None] * kept + [read(values[i], stocks[i], fears[i]) for i in range(25)]
    levels = solve(bids, effort, rules.budget)
    stock, fear = (np.take_along_axis(part, levels[:, None], 1) for part in (stocks, fears))
    earned.append(env.step(levels)[4]["objective"])
print(f"Ours earns {np.mean(earned):.2f}, and myopic {ladder['objective']['myopic']:.2f}.")
print(f"No policy can pass {ladder['objective_bound']['optimal']:.2f}.")

# %% [markdown]
# The price gives that bound too. A policy that keeps to the budget pays at most price × budget in a
# round, so it cannot earn more than the locations' own values plus that much.
#
# ## PPO
# PPO is told none of these equations. It sees the belief, which says how lately each place was
# patrolled, and a noisy reward. γ says how much it cares about later rounds.

# %%
import torch  # noqa: E402
from stable_baselines3 import PPO  # noqa: E402
from stable_baselines3.common.vec_env import VecNormalize  # noqa: E402

from agents.rl.policy import SharedPolicy  # noqa: E402
from agents.rl.vec_env import SB3VecEnv  # noqa: E402

torch.set_num_threads(1)
rounds = []


def record(variables, _):
    rounds.append(np.mean([info["objective"] for info in variables["infos"]]))
    return True


envs = SB3VecEnv(gym.make_vec(ID, 64, observation="belief", **park))
envs = VecNormalize(envs, norm_obs=False, gamma=0.7)
settings = {"n_steps": 8, "batch_size": 256, "n_epochs": 2, "learning_rate": 0.01}
PPO(SharedPolicy, envs, gamma=0.7, seed=0, **settings).learn(8 * 200 * 64, callback=record)
plt.plot(np.arange(1, 9), np.reshape(rounds, (8, 200)).mean(axis=1), "o-", label="PPO, γ = 0.7")
for k, name in enumerate(["optimal", "myopic", "optimal(plan='fixed')", "random"], 1):
    plt.axhline(ladder["objective"][name], color=f"C{k}", linestyle="--", label=name)
plt.xlabel("Episodes of training, in each of 64 copies")
plt.ylabel("Objective (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# `docs/snares.md` has a longer training, beside γ = 0.
#
# ## Exercises
# 1. Set `persistence=0` and `deterrence=0`. What is left of the state, and how do the bandits do?
# 2. Redraw one location's policy at half the price, and at twice. When does it stop patrolling?
# 3. Bid with `values` of zero: which agent is that? Then try `rounds` of 1, 2 and 5. How far ahead
#    is far enough?
# 4. Add `stock-patrol`, which must learn the park, to the first table.
