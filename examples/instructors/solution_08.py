# %% [markdown]
# # Solutions to lesson 8
#
# The maps are simulated.

# %%
import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check

EPISODES = 200
SEEDS = 5

lesson = definitions(8)

# %% [markdown]
# ## Exercise 1. Q-learning
#
# The next action plays no part in the target, so it need not be drawn before the update.


# %%
def q_learning(env, q, alpha, epsilon, gamma, rng):
    state, _ = env.reset()
    done = False
    while not done:
        action = lesson.epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        target = reward if terminated else reward + gamma * q[next_state].max()
        q[state, action] += alpha * (target - q[state, action])
        state, done = next_state, terminated or truncated
    return q


check(q_learning)

# %% [markdown]
# ## Exercise 2. Double Q-learning
#
# `truncated` is not needed: a time limit does not change what the next state is worth.


# %%
def double_q_learning(q1, q2, step, alpha, gamma, rng):
    state, action, reward, next_state, terminated, _ = step
    updated, other = (q1, q2) if rng.random() < 0.5 else (q2, q1)
    best = updated[next_state].argmax()
    target = reward if terminated else reward + gamma * other[next_state, best]
    updated[state, action] += alpha * (target - updated[state, action])
    return q1, q2


check(double_q_learning)
