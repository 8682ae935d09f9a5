"""Estimate a model by counting, and plan on it with value iteration.

A state is 16 × cell + pattern of snares. Counting whole states would spread the steps too thinly,
so the model has two parts: where a move leads, and what the snares do when the ranger arrives.
"""

import numpy as np

GAMMA = 0.98
FIRST_EPSILON, LAST_EPSILON = 1.0, 0.1
SWEEPS = 20  # After each episode. They go on from the last episode's values.
N_PATTERNS = 16


def plan(move_counts, snare_counts, pattern_rewards, q):
    """Improve q[cell, action, pattern] by sweeps of value iteration on the counts."""
    moves = move_counts / move_counts.sum(axis=2, keepdims=True)
    snares = snare_counts / snare_counts.sum(axis=2, keepdims=True)
    for _ in range(SWEEPS):
        arriving = np.einsum("cpn,cn->cp", snares, pattern_rewards + GAMMA * q.max(axis=1))
        q = moves @ arriving
    return q


def learn(env, steps, seed):
    rng = np.random.default_rng(seed)
    n_cells, n_actions = env.observation_space.n // N_PATTERNS, env.action_space.n
    # Tiny first counts say that nothing changes, until a step shows otherwise.
    move_counts = np.tile(1e-6 * np.eye(n_cells)[:, None], (1, n_actions, 1))
    snare_counts = np.tile(1e-6 * np.eye(N_PATTERNS), (n_cells, 1, 1))
    pattern_rewards, q = np.zeros(N_PATTERNS), np.zeros((n_cells, n_actions, N_PATTERNS))
    state, _ = env.reset()
    for step in range(steps):
        cell, pattern = divmod(state, N_PATTERNS)
        epsilon = FIRST_EPSILON + (LAST_EPSILON - FIRST_EPSILON) * step / steps
        action = rng.integers(n_actions) if rng.random() < epsilon else q[cell, :, pattern].argmax()
        state, reward, _, truncated, _ = env.step(action)
        next_cell, next_pattern = divmod(state, N_PATTERNS)
        move_counts[cell, action, next_cell] += 1
        snare_counts[next_cell, pattern, next_pattern] += 1
        pattern_rewards[next_pattern] = reward
        if truncated:
            q = plan(move_counts, snare_counts, pattern_rewards, q)
            state, _ = env.reset()
    return plan(move_counts, snare_counts, pattern_rewards, q).argmax(axis=1).ravel()
