"""The starter. Keep the function's name, and hand in this one file under your own name."""

import numpy as np

GAMMA = 0.9
ALPHA = 0.1
EPSILON = 0.1


def learn(env, steps, seed):
    """Q-learning with fixed settings. Returns an action for each state."""
    rng = np.random.default_rng(seed)
    q = np.zeros((env.observation_space.n, env.action_space.n))
    state, _ = env.reset()
    for _ in range(steps):
        action = rng.integers(q.shape[1]) if rng.random() < EPSILON else q[state].argmax()
        next_state, reward, _, truncated, _ = env.step(action)
        q[state, action] += ALPHA * (reward + GAMMA * q[next_state].max() - q[state, action])
        state = env.reset()[0] if truncated else next_state
    return q.argmax(axis=1)
