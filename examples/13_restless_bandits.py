# %% [markdown]
# # 13. Restless bandits
#
# In [`RankedPatrolSnares-v0`](../docs/environments/snares.md), snares stay in the ground until a
# patrol lifts them or they rot, and poachers set fewer where they fear patrols. Today's patrol
# changes tomorrow's park, so this is a Markov decision process (MDP) and no longer the problem of
# lesson 2. The last part needs the extra `rl`. The parks are simulated.
#
# ## Aims
#
# - See good bandit algorithms do no better than random patrols, and say why.
# - Solve a huge MDP as many small ones, by Lagrangian relaxation and Whittle's index.
# - Get a bound that no policy can pass, and measure PPO against it.
#
# ## The idea
#
# Each location has a state of two numbers. The *stock* $m$ is its snares, as a share of what it
# would hold with no patrols. The *fear* $\phi$ is the poachers' memory of patrols there. An effort
# $\psi$ removes a share $\kappa$ of the snares, and the objective counts those that are kept out:
#
# $$\text{kept out} = 1 - m \, (1 - \kappa).$$
#
# Then fear fades, some snares rot, and new ones are set:
#
# $$\phi' = \max(0.7 \phi, \; \psi),$$
#
# $$m' = 0.9 \, m \, (1 - \kappa) + 0.1 \, (1 - 0.5 \phi').$$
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

import agents
import rankedpatrol
from agents.rl.policy import SharedPolicy
from agents.rl.vec_env import SB3VecEnv
from rankedpatrol.exercises import check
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
# ## Why the bandits fail
#
# The last three agents know the truth. One repeats the best fixed patrol, `myopic` plays the best
# single round, and `optimal` plans ahead. The 95% intervals are over 30 seeds on one park.

# %%
names = ["ranked-cucb", "bayes-patrol", "random", "optimal(plan='fixed')", "myopic", "optimal"]
ladder = rankedpatrol.compare(names, env=ID, seeds=SEEDS, park_seed=PARK_SEED).summary
ladder = ladder.set_index("agent").sort_values("objective")
shown = ["objective", "objective_low", "objective_high", "expected_snares"]
print(ladder[shown].round(2).to_string())

# %% [markdown]
# The bandits do no better than random patrols. The cause is not that they repeat a patrol, since
# the best fixed patrol is far above Random. Would knowing the curves be enough? Here is the
# patrol that is best for the true curves of an unpatrolled park, played in every round.

# %%
env = gym.make(ID, park_seed=PARK_SEED)
problem, park = env.unwrapped.problem, env.unwrapped.park
values = problem.weights[:, None] * park.detection
patrols = {
    "Best for the curves": solve(values, problem.effort_levels, problem.budget),
    "Best fixed patrol": agents.Optimal(problem, park, plan="fixed").act(env.reset(seed=0)[0]),
}
repeated = {}
for name, levels in patrols.items():
    env.reset(seed=0)
    repeated[name] = np.mean([env.step(levels)[4]["objective"] for _ in range(200)])
    print(f"{name}: {repeated[name]:.2f}, from visits to {(levels > 0).sum()} locations")

# %% [markdown]
# So the fault is in the bandit's model. It assumes that a patrol pays as well each time, as if the
# snares were all back by the next round. That favours a few rich locations, which are soon swept
# bare. The best fixed patrol allows for this, and spreads its effort thinly.
#
# ## Value iteration on one location
#
# Drop the budget, and give a unit of effort a price $\nu$ in its place. This is *Lagrangian
# relaxation*, and $\nu$ is the budget's Lagrange multiplier. Each location can now plan alone. Let
# $\omega$ be the worth of keeping out all its snares. Its reward in a round is
#
# $$r = \omega \times \text{kept out} - \nu \, \psi.$$
#
# With $n$ rounds to go, Bellman's equation gives its value:
#
# $$V_n(m, \phi) = \max_\psi \big[ r + V_{n-1}(m', \phi') \big].$$
#
# We keep $V$ on a grid of stocks and fears, and interpolate between the grid's points.
#
# We get $\kappa$ from the detection curves. The snares that a patrol meets are a Poisson count. If
# the chance of a find is $\mu$, their mean is $-\ln(1 - \mu)$, the *hazard*. At full effort,
# $\kappa$ is a known number, the *detectability*. At less effort, it falls in step with the hazard.


# %%
STOCKS = np.linspace(0, 1, 41)
FEARS = np.linspace(0, 1, 11)


def read_model(env):
    """The rules, each location's worth, and the share of snares that each of its levels removes."""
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


model, efforts = read_model(env), {}
figure, panels = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
for price, panel in zip((1, 2), panels, strict=True):
    efforts[price] = model.effort[value_iteration(model, model.worth.argmax(), price)[1]]
    image = panel.imshow(efforts[price].T, "Blues", origin="lower", extent=(0, 1, 0, 1))
    panel.set(xlabel="Stock", ylabel="Fear", title=f"At a price of {price} (simulated)")
figure.colorbar(image, label="Best effort at the richest location")
plt.show()

# %% [markdown]
# The location waits until enough of its snares are back, and then it sweeps with full effort. At a
# higher price it waits longer. The price at which a state is just worth a patrol is that state's
# *Whittle index*. If each location were either patrolled or not, we could patrol those with the
# highest indices. We have 11 levels, so we will use the values themselves.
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
print(f"As the price rises, they buy {demands.round(1)}. The budget is {model.rules.budget:g}.")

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
# the bound too. A policy that keeps to the budget $B$ would pay at most $\nu B$ in a round. So over
# $T$ rounds it cannot earn more than the locations' own values, plus that refund. Here
# $V_{i,T}(1, 0)$ is the value of location $i$ with $T$ rounds to go, a full stock and no fear:
#
# $$\text{total objective} \le \sum_i V_{i,T}(1, 0) + \nu B T.$$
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


last = np.array([train(run)[-1] for run in range(TRAINING_SEEDS)])
print(f"PPO ends at {np.median(last):.2f} ({last.min():.2f} to {last.max():.2f} over the seeds).")

# %% [markdown]
# ## What to notice
#
# All of this is for one park.
#
# - The agent that finds the most snares is not the one that keeps the most out.
# - A few lines of value iteration come close to the bound, so no method can gain much more.
# - In this short training PPO passes random patrols, and stays far below even `myopic`.
#   [The environment's page](../docs/environments/snares.md#reference-scores) has a longer training.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/13_restless_bandits.py` checks them all.
#
# ### 1. The best bound


# %%
def lagrangian_bound(own_values, prices, budget, rounds):
    """`own_values[k, i]` is location i's value at `prices[k]`, with `rounds` to go.

    Returns the tightest bound on the total objective that these prices give.
    """
    # Your code here.


check(lagrangian_bound)

# %% [markdown]
# ### 2. Whittle's index
#
# A location is a small discounted MDP, as in lesson 6. Action 0 rests, and action 1 patrols and
# pays the price. Search for the price by bisection, with value iteration at each guess.


# %%
def whittle_index(p, r, state, gamma):
    """Returns the price at which both actions are best in `state`, to within 1e-6.

    It lies between 0 and 10. `p[s, a, s']` and `r[s, a]` are the MDP before any price is paid.
    """
    # Your code here.


check(whittle_index)

# %% [markdown]
# ## Questions
#
# 1. Set `persistence=0` and `deterrence=0`. What is left of the state, and how do the bandits do?
# 2. Call `play` with `values` of zero: which agent is that? Then try `rounds` of 1, 2 and 5. How
#    far ahead is far enough?
# 3. Work out the bound from `value_iteration` with 200 rounds. At which price is it lowest?
