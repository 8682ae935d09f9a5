# %% [markdown]
# # 11. Policy gradients
#
# So far we have learnt values, and acted greedily on them. Here we improve the policy directly. The
# map and the parks are simulated. The lesson goes with chapter 13, and needs the extra `rl`.
#
# ## Aims
#
# - State the policy gradient theorem, and test sampled gradients against the exact one.
# - Train REINFORCE, an actor-critic, and Stable-Baselines3's PPO.
# - See what a general method costs, on a problem that a bandit algorithm was made for.
#
# ## The idea
#
# A policy $\pi(a \mid s)$ has parameters $\theta$. The *objective* is its expected return from the
# first state, $J(\theta) = v_\pi(S_0)$, and we climb its gradient with a step size $\alpha$:
#
# $$\theta \leftarrow \theta + \alpha \, \nabla J(\theta).$$
#
# A change in $\theta$ also changes which states are visited, in a way that the agent cannot know.
# Let $\eta(s)$ be the expected number of visits to $s$, where one at step $t$ counts $\gamma^t$.
# The *policy gradient theorem* says that we need no gradient of $\eta$:
#
# $$\nabla J(\theta) = \sum_s \eta(s) \sum_a q_\pi(s, a) \, \nabla \pi(a \mid s).$$
#
# Since $\nabla \pi = \pi \, \nabla \ln \pi$, these sums are an average over the steps that the
# policy plays. Subtracting a *baseline* $V(s)$ from $q_\pi$ changes nothing, because a state's
# probabilities add up to 1 and so their gradients add up to 0. So let $D_t$ estimate the
# *advantage*, $q_\pi(S_t, A_t) - V(S_t)$. One episode then gives a sample of the gradient:
#
# $$\sum_t \gamma^t \, D_t \, \nabla \ln \pi(A_t \mid S_t).$$

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy import special, stats
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.utils import LinearSchedule

import rankedpatrol
from rankedpatrol.exercises import check

MAP = "RankedPatrolGrid-v0"
GAMMA = 0.9
SEEDS = 5
STEPS = 200_000
SAMPLES = 5_000  # Episodes, for a sampled gradient.
ROUNDS = 500

torch.set_num_threads(1)

# %% [markdown]
# ## REINFORCE and actor-critic
#
# Our policy is a *softmax* of a table: $\pi(a \mid s)$ is proportional to $e^{\theta(s, a)}$. In
# the row of $S_t$, the gradient of $\ln \pi(A_t \mid S_t)$ is 1 at $A_t$, less each action's
# probability. Elsewhere it is 0. The two methods learn $V$ as in lesson 7, and differ in $D_t$:
#
# - *REINFORCE* uses the return that followed: $D_t = G_t - V(S_t)$.
# - An *actor-critic* uses TD(0)'s error: $D_t = R_{t+1} + \gamma \, V(S_{t+1}) - V(S_t)$. The
#   policy is the *actor*, and $V$ is its *critic*.


# %%
def play(env, policy, rng):
    """One episode's states, actions and rewards. There is one more state than actions."""
    states, actions, rewards, truncated = [env.reset()[0]], [], [], False
    cumulative = policy.cumsum(axis=1)
    while not truncated:  # This map never terminates.
        actions.append(cumulative[states[-1]].searchsorted(rng.random()))
        state, reward, _, truncated, _ = env.step(actions[-1])
        states.append(state)
        rewards.append(reward)
    return np.array(states), np.array(actions), np.array(rewards)


def returns(values, states, rewards):
    targets = np.append(rewards, values[states[-1]])  # V estimates the rest of the return.
    for t in reversed(range(len(rewards))):
        targets[t] += GAMMA * targets[t + 1]
    return targets[:-1]


def td_targets(values, states, rewards):
    return rewards + GAMMA * values[states[1:]]


def sampled_gradient(policy, states, actions, weights):
    """The sum over the steps of a weight times the gradient of ln pi(A | S)."""
    gradient, visited = np.zeros_like(policy), states[:-1]
    np.add.at(gradient, visited, weights[:, None] * (np.eye(5)[actions] - policy[visited]))
    return gradient


def learn(env, steps, seed, find_targets, alpha):
    """Update after each episode of 200 steps. Returns the policy, and V."""
    rng = np.random.default_rng(seed)
    env.reset(seed=int(rng.integers(2**31)))
    theta, values = np.zeros((env.observation_space.n, 5)), np.zeros(env.observation_space.n)
    for _ in range(steps // 200):
        policy = special.softmax(theta, axis=1)
        states, actions, rewards = play(env, policy, rng)
        targets = find_targets(values, states, rewards)
        # Like most programs we leave out gamma^t here, or an episode's later steps would be wasted.
        theta += alpha * sampled_gradient(policy, states, actions, targets - values[states[:-1]])
        for state, target in zip(states[:-1], targets, strict=True):
            values[state] += 0.1 * (target - values[state])
    return special.softmax(theta, axis=1), values


# %% [markdown]
# ## Sampled gradients against the exact one
#
# With the transition table, $v_\pi$ and $\eta$ each solve linear equations. For our softmax, the
# theorem then gives the entry $(s, a)$ of the gradient as
#
# $$\eta(s) \, \pi(a \mid s) \, [q_\pi(s, a) - v_\pi(s)].$$
#
# On a corridor of four cells, we train an actor-critic for 1,000 steps, and freeze its policy and
# its $V$. Then we average samples from episodes of 50 steps, by when $\gamma^t$ is only 0.005. The
# *error* is the distance from the exact gradient, divided by that gradient's length.


# %%
def exact_gradient(grid, policy):
    p, r = np.zeros((grid.n_states, 5, grid.n_states)), np.zeros((grid.n_states, 5))
    for s, a in np.ndindex(r.shape):
        for probability, next_state, reward, _ in grid.P[s][a]:
            p[s, a, next_state] += probability
            r[s, a] += probability * reward
    visits = np.linalg.inv(np.eye(grid.n_states) - GAMMA * np.einsum("sa,sat->st", policy, p))
    eta, v = visits[grid.encode(grid.post)], visits @ (policy * r).sum(axis=1)
    return eta[:, None] * policy * (r + GAMMA * p @ v - v[:, None])


def gradient_errors(env, policy, values, episodes, seed):
    """The error of the mean so far. Rows are episodes, and columns are the three estimates."""
    rng, exact = np.random.default_rng(seed), exact_gradient(env.unwrapped, policy)
    env.reset(seed=int(rng.integers(2**31)))
    estimates = [(returns, 0 * values), (returns, values), (td_targets, values)]
    totals, errors = np.zeros((3, *policy.shape)), []
    for count in range(1, episodes + 1):
        states, actions, rewards = play(env, policy, rng)
        discounts = GAMMA ** np.arange(len(actions))
        for k, (find_targets, v) in enumerate(estimates):
            advantages = find_targets(v, states, rewards) - v[states[:-1]]
            totals[k] += sampled_gradient(policy, states, actions, discounts * advantages)
        errors.append(np.linalg.norm(totals / count - exact, axis=(1, 2)))
    return np.array(errors) / np.linalg.norm(exact)


def report(name, samples):
    """Print the mean, Student's 95% interval, and the lowest and highest seed."""
    mean, half = np.mean(samples), stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples)
    print(f"{name:28} {mean:5.2f}  (95% interval {mean - half:.2f} to {mean + half:.2f};", end=" ")
    print(f"range {min(samples):.2f} to {max(samples):.2f})")


# %%
TABULAR = {"REINFORCE": (returns, 0.02), "Actor-critic": (td_targets, 0.15)}  # With step sizes.
CORRIDOR = {"desc": ["H..1"], "risks": [0.2]}  # The ranger's post, two open cells and one site.
env, short = gym.make(MAP, **CORRIDOR), gym.make(MAP, max_episode_steps=50, **CORRIDOR)
frozen = [learn(env, 1_000, seed, *TABULAR["Actor-critic"]) for seed in range(SEEDS)]
errors = np.array([gradient_errors(short, *frozen[s], SAMPLES, SEEDS + s) for s in range(SEEDS)])
plt.figure(figsize=(7, 4), layout="constrained")
for name, rows in zip(["Return", "Return less baseline", "TD error"], errors.T, strict=True):
    plt.loglog(range(1, SAMPLES + 1), rows.mean(axis=1), label=name)
    plt.fill_between(range(1, SAMPLES + 1), rows.min(axis=1), rows.max(axis=1), alpha=0.2)
    for count in (10, SAMPLES):
        low, high = rows[count - 1].min(), rows[count - 1].max()
        print(f"{name:20} after {count:6,} episodes: an error of {low:.2f} to {high:.2f}")
plt.title(f"Mean and range of {SEEDS} seeds, on a simulated corridor")
plt.xlabel("Episodes averaged")
plt.ylabel("Error of the sampled gradient")
plt.legend()
plt.show()

# %% [markdown]
# ## PPO
#
# *Proximal policy optimisation* is an actor-critic with networks, and with two more ideas. Its
# $D_t$ is a *generalised advantage estimate*: lesson 7's $\lambda$-return, less $V(S_t)$. The trace
# decay $\lambda$ is called `gae_lambda`. At 0 it gives the TD error, and at 1 REINFORCE's $D_t$.
#
# PPO also uses each batch several times, so the policy drifts from the one that played. Let the
# importance ratio $\rho_t$ be $A_t$'s new probability over its old one. PPO climbs the mean of
#
# $$\min \big( \rho_t \, D_t, \; \mathrm{clip}(\rho_t, 0.8, 1.2) \, D_t \big).$$
#
# This *surrogate* is not $J$, and its value does not say how good the policy is. Before the policy
# moves, its gradient is the actor-critic's. Afterwards, the clip removes the gain from moving far.
# To keep exploring, PPO adds $\tau$ (`ent_coef`) times the *entropy*, $H = -\sum_a \pi \ln \pi$.


# %%
def ppo(steps, seed, gae_lambda=0.5):
    """Returns the trained policy's probabilities in every state."""
    envs = make_vec_env(lambda: gym.make(MAP, observation="flat"), n_envs=32)
    settings = {"n_steps": 64, "batch_size": 512, "n_epochs": 4, "ent_coef": 0.05, "device": "cpu"}
    settings["learning_rate"] = LinearSchedule(0.02, 0, 1)  # It falls to 0.
    settings["policy_kwargs"] = {"net_arch": [64], "activation_fn": torch.nn.ReLU}
    model = PPO("MlpPolicy", envs, gamma=GAMMA, gae_lambda=gae_lambda, seed=100 * seed, **settings)
    model.learn(steps)
    every_obs = torch.from_numpy(envs.envs[0].unwrapped.all_observations())
    return model.policy.get_distribution(every_obs).distribution.probs


# %% [markdown]
# Each learner gets 200,000 steps on lesson 6's map, with settings that were tuned on seeds from
# 10,000. We score its probabilities exactly, so its random moves count too.

# %%
env = gym.make(MAP)
policies = {m: [learn(env, STEPS, s, *TABULAR[m])[0] for s in range(SEEDS)] for m in TABULAR}
policies["PPO"], final = [ppo(STEPS, seed) for seed in range(SEEDS)], {}
for name in policies:
    final[name] = np.array([env.unwrapped.score(policy) for policy in policies[name]])
    report(name, final[name])
for first, second in [("Actor-critic", "REINFORCE"), ("PPO", "REINFORCE"), ("PPO", "Actor-critic")]:
    report(f"{first} - {second}", final[first] - final[second])

# %% [markdown]
# ## PPO against a bandit algorithm
#
# PPO can also play lesson 2's parks, with $\gamma = 0$. It judges all 25 locations' efforts by one
# $D_t$, so each choice is judged amid the noise of the others. This is the problem of *credit
# assignment*. CUCB, which is much like lesson 2's UCB, learns from each location's own finds, and
# knows the budget. Both are tuned as above. We give lesson 2's learning score, over five parks.

# %%
RACES = {
    "CUCB": ("cucb(radius=0.045)", ROUNDS),
    "PPO": ("ppo(learning_rate=0.03)", ROUNDS),
    "PPO, 10 x the rounds": ("ppo(learning_rate=0.003)", 10 * ROUNDS),
}
race = {}
for name, (agent, rounds) in RACES.items():  # With lam=1, the reward counts only the finds.
    results = rankedpatrol.compare([agent], park="landscape-v1", seeds=SEEDS, lam=1, horizon=rounds)
    race[name] = results.table.sort_values("seed")["learning_score"].to_numpy()
    report(name, race[name])
for name in list(RACES)[1:]:
    report(f"CUCB - {name}", race["CUCB"] - race[name])

# %% [markdown]
# ## What to notice
#
# - **Sampled gradients are noisy.** After ten episodes, the error with returns is greater than the
#   gradient itself. It keeps falling, as the theorem promises, and a baseline lowers it.
# - **A critic trades noise for bias.** The TD error is the best estimate from ten episodes. But $V$
#   is not $v_\pi$, so its error levels off, and the return less the baseline overtakes it.
# - **In training, the trade pays.** The actor-critic beats REINFORCE, and PPO does no better here.
# - **A general method needs more data.** CUCB beats PPO, even with a tenth of the rounds. At one
#   round a week, 500 rounds are already ten years. Question 3 tests credit assignment as a cause.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/11_policy_gradients.py` checks them all.
#
# ### 1. A softmax of features
#
# Let $\pi(a \mid s)$ be proportional to $e^{\theta \cdot \mathbf{x}(s, a)}$. Derive
# $\nabla \ln \pi(a \mid s)$, and write it.


# %%
def log_policy_gradient(theta, features, action):
    """The gradient, a vector like `theta`. Row a of `features` is x(s, a), for one state s."""
    # Your code here.


check(log_policy_gradient)

# %% [markdown]
# ### 2. Generalised advantage estimates
#
# With $\delta_t$ the TD error, $D_t = \delta_t + \gamma \, \lambda \, D_{t+1}$. At the last step of
# an episode or of the batch, $D_t = \delta_t$. Only a terminal state is worth 0.


# %%
def gae(rewards, values, next_values, terminated, truncated, gamma, trace_decay):
    """D for each step of a batch, in which a new episode follows each that ends.

    The first five are arrays with an entry a step. `values` and `next_values` are the critic's
    outputs for the states that the step left and reached. The two flags are booleans.
    """
    # Your code here.


check(gae)

# %% [markdown]
# ### 3. PPO's surrogate


# %%
def clipped_surrogate(new, old, advantages, clip):
    """The mean over the steps, with ratios clipped to lie between 1 - clip and 1 + clip.

    `new` and `old` are arrays of the probability of each step's action, now and when it was played.
    """
    # Your code here.


check(clipped_surrogate)

# %% [markdown]
# ## Questions
#
# 1. Find the slope of one step's surrogate in $\rho_t$, at 0.5, 1 and 1.5, for $D_t = 1$ and for
#    $D_t = -1$. When does a step stop teaching the network?
# 2. Give `gradient_errors` the exact $v_\pi$ in place of the learnt $V$. Which estimate is best?
# 3. Write REINFORCE for a park, with a softmax over each location's levels. Judge each choice first
#    by the whole reward, and then by its own location's share. How much does that gain?
