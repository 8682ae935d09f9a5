# %% [markdown]
# # Solutions to lesson 10
#
# The map is simulated. These solutions need the extra `rl`, and take about three minutes.

# %%
import gymnasium as gym
import numpy as np
import torch

from lesson_code import definitions
from rankedpatrol.exercises import check

STEPS = 200_000
SEEDS = 5

lesson = definitions(10)
torch.set_num_threads(1)

# %% [markdown]
# ## Exercise 1. Semi-gradient SARSA
#
# The gradient of an action's estimate is $\mathbf{x}$ in that action's column, and 0 in the others.


# %%
def semi_gradient_sarsa(env, features, w, alpha, epsilon, gamma, rng):
    def choose(x):
        return rng.integers(w.shape[1]) if rng.random() < epsilon else (x @ w).argmax()

    x = features(env.reset()[0])
    action, done = choose(x), False
    while not done:
        obs, reward, terminated, truncated, _ = env.step(action)
        next_x = features(obs)
        next_action = choose(next_x)
        target = reward if terminated else reward + gamma * next_x @ w[:, next_action]
        w[:, action] += alpha * (target - x @ w[:, action]) * x
        x, action, done = next_x, next_action, terminated or truncated
    return w


check(semi_gradient_sarsa)

# %% [markdown]
# ## Exercise 2. Double DQN
#
# `truncated` plays no part: the state at a time limit still has a value.


# %%
def double_dqn_targets(rewards, next_q, next_q_target, terminated, truncated, gamma):
    best = next_q.argmax(axis=1)
    later = next_q_target[np.arange(len(best)), best]
    return rewards + gamma * np.where(terminated, 0, later)


check(double_dqn_targets)

# %% [markdown]
# ## Question 1. Counting weights
#
# Each further site doubles the table, from 64,000 weights to 1,024,000. It adds only 250 weights to
# the pairs, and 256 to the network. A layer has a weight from each input to each unit, and a bias
# for each unit.


# %%
def sizes(n_sites):
    table, pairs = 5 * 50 * 2**n_sites, 5 * 50 * (1 + n_sites)
    return table, pairs, (50 + n_sites + 1) * 256 + (256 + 1) * 5


for n_sites in (8, 12):
    print("{:2} sites: table {:9,}, pairs {:,}, network {:,}".format(n_sites, *sizes(n_sites)))

# %% [markdown]
# ## Question 2. A step that is too long
#
# The triad is not to blame: the weights blow up at $\gamma = 0$ too, where no target holds an
# estimate. Each active feature moves the estimate by $\alpha \, \delta_t$. With five or more of
# them at $\alpha = 0.5$, the estimate overshoots its target by more than it missed before. Section
# 9.6 advises dividing the step size by the number of active features. The weights blow up within
# 20,000 steps, so we train no longer.

# %%
env = gym.make(lesson.MAP)
for gamma in (0.0, 0.9):
    learn = definitions(10, GAMMA=gamma).linear_q_learning
    for alpha in (0.2, 0.5):
        runs = [learn(env, STEPS // 10, seed, lesson.pairs, 450, alpha) for seed in range(SEEDS)]
        largest = sorted(np.abs(list(run)).max() for run in runs)
        print(f"gamma {gamma}, alpha {alpha}:", *(f"{one:.2g}" for one in largest))

# %% [markdown]
# ## Question 3. DQN without its two additions
#
# Without the replay buffer the score falls from about 0.9 to about 0.2. Without the target network
# it falls by about 0.1, and the interval of that difference holds 0. Both variants keep the
# settings that were tuned for the whole DQN, so some of each loss might be won back by tuning.

# %%
every_obs = torch.from_numpy(env.unwrapped.all_observations())
VARIANTS = {"DQN": {}, "No replay": {"capacity": 16}, "No target": {"copy_every": 1}}
final = {}
for name, settings in VARIANTS.items():
    networks = [list(lesson.dqn(env, STEPS, seed, **settings))[-1] for seed in range(SEEDS)]
    final[name] = np.array([env.unwrapped.score(n(every_obs).argmax(dim=1)) for n in networks])
    lesson.report(name, final[name])
    if settings:
        lesson.report("  minus DQN", final[name] - final["DQN"])
