# %% [markdown]
# # Solutions to lesson 11
#
# The corridor and the parks are simulated. These solutions need the extra `rl`.

# %%
from functools import partial

import gymnasium as gym
import numpy as np
from scipy import special

import rankedpatrol
from lesson_code import definitions
from rankedpatrol.exercises import check

SEEDS = 5
SAMPLES = 5_000
ROUNDS = 500
PARKS = 30

lesson = definitions(11)

# %% [markdown]
# ## Exercise 1. A softmax of features
#
# $\ln \pi(a \mid s)$ is $\theta \cdot \mathbf{x}(s, a)$, less the logarithm of the softmax's
# denominator. The gradient of that logarithm is the policy's mean of the features, so
#
# $$\nabla \ln \pi(a \mid s) = \mathbf{x}(s, a) - \sum_{a'} \pi(a' \mid s) \, \mathbf{x}(s, a').$$


# %%
def log_policy_gradient(theta, features, action):
    policy = special.softmax(features @ theta)
    return features[action] - policy @ features


check(log_policy_gradient)

# %% [markdown]
# ## Exercise 2. Generalised advantage estimates
#
# Both flags cut the sum, but only termination takes away the next state's value.


# %%
def gae(rewards, values, next_values, terminated, truncated, gamma, trace_decay):
    advantages = rewards + gamma * np.where(terminated, 0, next_values) - values
    for t in reversed(range(len(rewards) - 1)):
        if not (terminated[t] or truncated[t]):
            advantages[t] += gamma * trace_decay * advantages[t + 1]
    return advantages


check(gae)

# %% [markdown]
# ## Exercise 3. PPO's surrogate


# %%
def clipped_surrogate(new, old, advantages, clip):
    ratios = new / old
    clipped = ratios.clip(1 - clip, 1 + clip)
    return np.minimum(ratios * advantages, clipped * advantages).mean()


check(clipped_surrogate)

# %% [markdown]
# ## Question 1. The clip's slope
#
# For $D_t = 1$ the term is $\min(\rho_t, 1.2)$. Its slope is 1 at 0.5 and at 1, and 0 at 1.5. For
# $D_t = -1$ it is $-\max(\rho_t, 0.8)$. Its slope is 0 at 0.5, and −1 at 1 and at 1.5.
#
# So a step stops teaching once its action's probability has moved 20% in the direction that the
# advantage asks for. A probability that has moved the wrong way is still pulled back. The clip is
# not a hard limit, because other steps share the weights.

# %%
slopes = {}
for advantage in (1, -1):
    ends = np.add.outer([0.5, 1, 1.5], [[-0.01], [0.01]])
    terms = [[clipped_surrogate(ratio, 1, advantage, 0.2) for ratio in pair] for pair in ends]
    slopes[advantage] = (np.diff(terms)[:, 0] / 0.02).round(6).tolist()
    print(f"Advantage {advantage:2}: slopes {slopes[advantage]}")

# %% [markdown]
# ## Question 2. A perfect critic
#
# The TD error is best, by a small but clear margin. With the exact $v_\pi$ it has no bias, and it
# still has the least noise. So in the lesson, its error levelled off because the critic was wrong.


# %%
planning = definitions(6)
env = gym.make(lesson.MAP, **lesson.CORRIDOR)
short = gym.make(lesson.MAP, max_episode_steps=50, **lesson.CORRIDOR)
model, errors = planning.read_model(env), []
for seed in range(SEEDS):
    policy, _ = lesson.learn(env, 1_000, seed, *lesson.TABULAR["Actor-critic"])
    values = planning.policy_evaluation(model, policy, lesson.GAMMA)
    errors.append(lesson.gradient_errors(short, policy, values, SAMPLES, SEEDS + seed)[-1])
plain, baseline, td = np.transpose(errors)
lesson.report("Return", plain)
lesson.report("Return less baseline", baseline)
lesson.report("TD error", td)
lesson.report("TD error - baseline", td - baseline)

# %% [markdown]
# ## Question 3. Credit assignment
#
# Little: the learning score rises from about 0.15 to about 0.23, where CUCB has 0.7.
# So noise from other locations is real, but this remedy closes little of the gap. It has a flaw of
# its own: a location's share hides what its effort costs the others. CUCB knows the budget, and
# solves for the best patrol in every round.


# %%
class Reinforce:
    def __init__(self, problem, seed=None, alpha=1.0, own_share=False):
        self.problem, self.alpha, self.own_share = problem, alpha, own_share
        self.rng = np.random.default_rng(seed)
        self.theta = np.zeros((problem.n_locations, problem.n_levels))
        self.baselines, self.t = np.zeros(problem.n_locations), 0

    def act(self, obs):
        self.policy = special.softmax(self.theta, axis=1)
        self.chosen = self.rng.multinomial(1, self.policy)  # A 1 in each row.
        return self.chosen.argmax(axis=1)

    def observe(self, obs, reward):
        outcomes = self.problem.weights * obs["snares"] if self.own_share else reward
        self.t += 1
        self.baselines += (outcomes - self.baselines) / self.t
        self.theta += (
            self.alpha * (outcomes - self.baselines)[:, None] * (self.chosen - self.policy)
        )


def learning_scores(alpha, own_share, seeds):
    agent = {"REINFORCE": partial(Reinforce, alpha=alpha, own_share=own_share)}
    results = rankedpatrol.compare(agent, park="landscape-v1", seeds=seeds, lam=1, horizon=ROUNDS)
    return results.table.sort_values("seed")["learning_score"].to_numpy()


scores, tuning_seeds = {}, range(10_000, 10_000 + PARKS)
for name, own_share in [("Whole reward", False), ("Own share", True)]:
    tuning = {
        a: learning_scores(a, own_share, tuning_seeds).mean() for a in (0.1, 0.2, 0.4, 0.8, 1.6)
    }
    best = max(tuning, key=tuning.get)
    scores[name] = learning_scores(best, own_share, PARKS)
    lesson.report(f"{name}, alpha = {best}", scores[name])
lesson.report("Own share - whole reward", scores["Own share"] - scores["Whole reward"])
