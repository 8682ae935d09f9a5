"""The starter's Q-learning, with its settings tuned for a small budget."""

import numpy as np

GAMMA = 0.9
FIRST_VALUE = -6.0  # Low, so that an untried action does not look best in the final policy.
FIRST_ALPHA = 1.0
FIRST_EPSILON, LAST_EPSILON = 1.0, 0.1


def learn(env, steps, seed):
    rng = np.random.default_rng(seed)
    q = np.full((env.observation_space.n, env.action_space.n), FIRST_VALUE)
    state, _ = env.reset()
    for step in range(steps):
        remaining = 1 - step / steps
        alpha = FIRST_ALPHA * remaining
        epsilon = LAST_EPSILON + (FIRST_EPSILON - LAST_EPSILON) * remaining
        action = rng.integers(q.shape[1]) if rng.random() < epsilon else q[state].argmax()
        next_state, reward, _, truncated, _ = env.step(action)
        q[state, action] += alpha * (reward + GAMMA * q[next_state].max() - q[state, action])
        state = env.reset()[0] if truncated else next_state
    return q.argmax(axis=1)
