# %% [markdown]
# # 10. Function approximation
#
# The small map has 336 states. The simulated 8 × 8 map has 50 cells and 8 sites, which make 12,800,
# and each further site would double that. Here a function with fewer weights takes the place of the
# table. The lesson goes with chapters 9 to 11 and section 16.5, and needs the extra `rl`.
#
# ## Aims
#
# - Watch a table fail on the large map, and replace it with a linear function of features.
# - Write a deep Q-network (DQN), with its replay buffer and its target network.
# - Know the *deadly triad*, under which estimates can diverge.
#
# ## The idea
#
# What a table learns in one state says nothing about any other. An estimate
# $\hat q(s, a, \mathbf{w})$ can *generalise*: the states share its weights $\mathbf{w}$, so an
# update in one state changes the estimate in similar states too. We keep Q-learning's target $U_t$,
# and its error $\delta_t$:
#
# $$U_t = R_{t+1} + \gamma \, \max_a \hat q(S_{t+1}, a, \mathbf{w}), \qquad
# \delta_t = U_t - \hat q(S_t, A_t, \mathbf{w}).$$
#
# The weights take a step of size $\alpha$ along the estimate's gradient, to shrink that error:
#
# $$\mathbf{w} \leftarrow \mathbf{w} + \alpha \, \delta_t \, \nabla \hat q(S_t, A_t, \mathbf{w}).$$
#
# The target depends on $\mathbf{w}$ too, but we treat it as a fixed number. So this is only a
# *semi-gradient* method.

# %%
import copy

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy import stats

from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

MAP = "RankedPatrolGrid8x8-v0"
GAMMA = 0.9
STEPS = 200_000
SEEDS = 5

torch.set_num_threads(1)  # More threads would only slow so small a network.

# %% [markdown]
# ## Linear features
#
# *Features* $\mathbf{x}(s)$ are numbers that describe a state. A *linear* estimate multiplies each
# by a weight and adds them up. Each action has its own weights $\mathbf{w}_a$, and the gradient
# with respect to those is just $\mathbf{x}(s)$:
#
# $$\hat q(s, a, \mathbf{w}) = \mathbf{w}_a \cdot \mathbf{x}(s).$$
#
# An observation here is 58 numbers: a 1 for the ranger's cell, and a 1 for each site with a snare.
# Our features are 0 or 1 too, so we list only the *active* ones, which are 1. We try three sets:
#
# - **Table.** A feature for each of the 12,800 states. A table is a linear estimate too.
# - **Plain.** The observation's own 58 numbers.
# - **Pairs.** Nine for each cell: "the ranger is here", and for each site, "the ranger is here and
#   that site has a snare". That makes 450.


# %%
def table(obs):
    cell, *snares = plain(obs)
    return [256 * cell + sum([2 ** (snare - 50) for snare in snares])]


def plain(obs):
    return obs.nonzero()[0].tolist()  # The cell, from 0 to 49, and the snares, from 50 to 57.


def pairs(obs):
    cell, *snares = plain(obs)
    return [9 * cell] + [9 * cell + snare - 49 for snare in snares]


def linear_q_learning(env, steps, seed, features, n_features, first_alpha, first_weight=0.0):
    """Yields the weights after each quarter of the steps, with a column for each action."""
    rng, w = np.random.default_rng(seed), np.full((n_features, 5), first_weight)
    active = features(env.reset(seed=100 * seed)[0])
    for step in range(1, steps + 1):
        remaining = 1 - step / steps
        alpha, epsilon = first_alpha * remaining, 0.1 + 0.9 * remaining
        values = w.take(active, axis=0).sum(axis=0)
        action = rng.integers(5) if rng.random() < epsilon else values.argmax()
        obs, reward, _, truncated, _ = env.step(action)  # These maps never terminate.
        next_active = features(obs)
        target = reward + GAMMA * w.take(next_active, axis=0).sum(axis=0).max()
        for feature in active:
            w[feature, action] += alpha * (target - values[action])
        active = features(env.reset()[0]) if truncated else next_active
        if step % (steps // 4) == 0:
            yield w.copy()


# %% [markdown]
# ## The deadly triad
#
# Tabular Q-learning converges, if $\alpha$ falls suitably. That guarantee is lost when three things
# meet: *function approximation*, *bootstrapping* (a target that holds an estimate), and
# *off-policy* updates. Q-learning with shared weights has all three.
#
# Section 11.2 has the smallest example. There is one weight, and no reward. One state's feature is
# 1, and it leads to a state whose feature is 2. Off-policy, we may update the first state again and
# again, and never the second. Each update raises its own target by more than its estimate.

# %%
weight = 1.0
for _ in range(100):
    weight += 0.1 * (GAMMA * 2 * weight - weight)
print(f"The true values are 0. After 100 updates, the weight has gone from 1 to {weight:.0f}.")

# %% [markdown]
# ## A deep Q-network
#
# We designed the pairs by hand. A neural network takes the plain observation, and learns features
# of its own in a hidden layer. DQN adds two things to steady it, though neither is a guarantee:
#
# - A *replay buffer* keeps the latest steps, and each update draws a batch from it at random. So a
#   step is used several times, and a batch is not a run of nearly equal states.
# - A *target network* with older weights $\mathbf{w}^-$ gives the targets. It is copied from
#   $\mathbf{w}$ only now and then, so an update does not move its own target at once:
#
# $$U_t = R_{t+1} + \gamma \, \max_a \hat q(S_{t+1}, a, \mathbf{w}^-).$$
#
# The *Huber loss* is half the squared error, but grows only linearly once $\delta_t$ is beyond ±1.
# Its gradient gives the update above with $\delta_t$ clipped, and the optimiser Adam scales each
# weight's step. An update is slow, so we play 16 copies of the map, and update once for 16 steps.


# %%
def dqn(env, steps, seed, capacity=50_000, copy_every=50):
    """Yields the network after each quarter of the steps."""
    torch.manual_seed(seed)
    rng, envs = np.random.default_rng(seed), [copy.deepcopy(env) for _ in range(16)]
    obs = np.array([one.reset(seed=100 * seed + i)[0] for i, one in enumerate(envs)])
    layers = torch.nn.Linear(obs.shape[1], 256), torch.nn.ReLU(), torch.nn.Linear(256, 5)
    network = torch.nn.Sequential(*layers)
    optimiser = torch.optim.Adam(network.parameters(), fused=True)  # Fused is only quicker.
    states, next_states = np.zeros((2, capacity, obs.shape[1]), np.float32)
    actions, rewards = np.zeros(capacity, np.int64), np.zeros(capacity, np.float32)
    n_updates, n_played = steps // 16, 0
    for update in range(n_updates):
        remaining = 1 - update / n_updates
        optimiser.param_groups[0]["lr"], epsilon = 0.005 * remaining, 0.1 + 0.9 * remaining
        greedy = network(torch.from_numpy(obs)).argmax(dim=1).numpy()
        chosen = np.where(rng.random(16) < epsilon, rng.integers(5, size=16), greedy)
        for i, one in enumerate(envs):
            row = n_played % capacity  # A full buffer overwrites its oldest step.
            states[row], actions[row] = obs[i], chosen[i]
            next_states[row], rewards[row], _, truncated, _ = one.step(chosen[i])
            obs[i] = one.reset()[0] if truncated else next_states[row]
            n_played += 1
        if update % copy_every == 0:
            target_network = copy.deepcopy(network)
        rows = rng.integers(min(n_played, capacity), size=128)
        batch = [torch.from_numpy(part[rows]) for part in (states, actions, rewards, next_states)]
        optimiser.zero_grad()
        dqn_loss(network, target_network, *batch).backward()
        optimiser.step()
        if (update + 1) % (n_updates // 4) == 0:
            yield copy.deepcopy(network)


def dqn_loss(network, target_network, states, actions, rewards, next_states):
    with torch.no_grad():  # No gradient passes through the targets: this is a semi-gradient.
        targets = rewards + GAMMA * target_network(next_states).amax(dim=1)
    estimates = network(states).gather(1, actions[:, None])[:, 0]
    return torch.nn.functional.huber_loss(estimates, targets)


# %% [markdown]
# ## Which learns most from the same steps?
#
# Each learner's settings were tuned for 200,000 steps, on seeds from 10,000. The table does best
# if it starts low, so that an untried action does not look best. We ask each estimate for its
# greedy action in every state, and score that policy exactly.

# %%
LINEAR = {  # The features, their number, the first alpha, and the first weight.
    "Table": (table, 12_800, 1.0, -30.0),
    "Plain": (plain, 58, 0.1, 0.0),
    "Pairs": (pairs, 450, 0.2, -2.0),
}


def greedy_policies(name, env, steps, seed):
    """Train a learner. Returns an action for each state, after each quarter of the steps."""
    every_obs = env.unwrapped.all_observations()
    if name == "DQN":
        networks = dqn(env, steps, seed)
        return [network(torch.from_numpy(every_obs)).argmax(dim=1).numpy() for network in networks]
    weights = np.array(list(linear_q_learning(env, steps, seed, *LINEAR[name])))
    values = [weights[:, LINEAR[name][0](obs)].sum(axis=1) for obs in every_obs]
    return np.argmax(values, axis=2).T


def report(name, samples):
    """Print the mean, Student's 95% interval, and the lowest and highest seed."""
    mean, half = np.mean(samples), stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples)
    print(f"{name:14} {mean:5.2f}  (95% interval {mean - half:.2f} to {mean + half:.2f};", end=" ")
    print(f"range {min(samples):.2f} to {max(samples):.2f})")


# %%
env = gym.make(MAP)
grid = env.unwrapped  # Only for scoring.
rule_score, final = grid.score(nearest_snare(env)), {}
plt.figure(figsize=(7, 4), layout="constrained")
for name in [*LINEAR, "DQN"]:
    runs = [greedy_policies(name, env, STEPS, seed) for seed in range(SEEDS)]
    curves = np.array([[grid.score(policy) for policy in run] for run in runs])
    final[name], steps = curves[:, -1], np.arange(1, 5) * STEPS // 4
    plt.plot(steps, curves.mean(axis=0), ".-", label=name)
    plt.fill_between(steps, curves.min(axis=0), curves.max(axis=0), alpha=0.2)
    report(name, final[name])
plt.axhline(rule_score, color="grey", linestyle=":", label="Nearest snare")
plt.title(f"Mean and range of {SEEDS} seeds, on the simulated 8 × 8 map")
plt.xlabel("Steps")
plt.xticks(steps)
plt.ylabel("Score of the greedy policy")
plt.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

for first, second in [("Pairs", "Table"), ("Pairs", "Plain"), ("DQN", "Plain"), ("DQN", "Pairs")]:
    report(f"{first} - {second}", final[first] - final[second])
print(f"The nearest-snare rule scores {rule_score:.3f}.")

# %% [markdown]
# ## What to notice
#
# - **The table fails.** It has 64,000 entries, so an entry gets three updates on average. With the
#   pairs, 2,250 weights learn far more from the same steps.
# - **The features matter.** The same method does badly with the plain features, under which a
#   snare adds the same amount to an action's value wherever the ranger stands.
# - **DQN needs no designed features.** From the same 58 numbers it scores far above the linear
#   estimate. But these seeds do not separate it from the pairs, which are simpler.
# - **On average, each learner stays below the nearest-snare rule.** The manual has
#   [longer runs](../docs/environments/grid8x8.md#reference-scores).

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/10_function_approximation.py` checks them all. The checks'
# episodes may terminate, unlike our map's.
#
# ### 1. Semi-gradient SARSA
#
# SARSA is on-policy, so it lacks one part of the triad. Its target uses the next action that is
# taken, $U_t = R_{t+1} + \gamma \, \hat q(S_{t+1}, A_{t+1}, \mathbf{w})$. Write it for features
# that may be any numbers, and not only 0 or 1.


# %%
def semi_gradient_sarsa(env, features, w, alpha, epsilon, gamma, rng):
    """Play one epsilon-greedy episode, update `w` after every step, and return `w`.

    `features(obs)` is the whole vector x, and `x @ w` gives a value for each action.
    """
    # Your code here.


check(semi_gradient_sarsa)

# %% [markdown]
# ### 2. Double DQN
#
# The greatest of several noisy estimates is too high on average. So Double DQN lets the network
# that is learning pick the next action, and the target network value it:
#
# $$U_t = R_{t+1} + \gamma \, \hat q \big( S_{t+1}, \arg\max_a \hat q(S_{t+1}, a, \mathbf{w}),
# \mathbf{w}^- \big).$$


# %%
def double_dqn_targets(rewards, next_q, next_q_target, terminated, truncated, gamma):
    """The target of each step in a batch. All but `gamma` are NumPy arrays, with a row a step.

    `next_q` and `next_q_target` hold the next state's action values, from the network that is
    learning and from the target network. The two flags are booleans.
    """
    # Your code here.


check(double_dqn_targets)

# %% [markdown]
# ## Questions
#
# 1. Count the weights of the table, the pairs and the network. Count them again for a map on which
#    four more of the open cells are sites.
# 2. Train the pairs with a first $\alpha$ of 0.5, and print the largest weight. Is the deadly triad
#    to blame? Remove one of its parts to find out: set `GAMMA` to 0.
# 3. What does DQN lose without its replay buffer (`capacity=16`), and without its target network
#    (`copy_every=1`)? Guess, and then measure both over five seeds.
