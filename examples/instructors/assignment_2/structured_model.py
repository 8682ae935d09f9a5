"""Estimate the few numbers behind the rules of the gridworld, and plan on the model that they give.

A state is 16 × cell + pattern, where bit k of the pattern says whether site k holds a snare. Moves
depend only on the cell, and each site gets its snares independently. So every step says something
about many states, and a random walk is enough.
"""

import numpy as np

GAMMA = 0.995  # The score has no discount.
SWEEPS = 500
N_SITES = 4
N_PATTERNS = 2**N_SITES
SNARED = (np.arange(N_PATTERNS)[:, None] >> np.arange(N_SITES)) & 1  # By pattern and site.


def random_walk(env, steps, rng):
    """Arrays of the states, the actions, the rewards and the next states."""
    history = []
    state, _ = env.reset()
    for action in rng.integers(env.action_space.n, size=steps):
        next_state, reward, _, truncated, _ = env.step(action)
        history.append((state, action, reward, next_state))
        state = env.reset()[0] if truncated else next_state
    return map(np.array, zip(*history, strict=True))


def snare_model(before, after, next_cells, n_cells):
    """p[cell, pattern, next pattern], for a step that ends in that cell."""
    p = np.ones((n_cells, N_PATTERNS, N_PATTERNS))
    for site in range(N_SITES):
        was_snared, is_snared = before[:, site] == 1, after[:, site] == 1
        # A snare disappears only when the ranger reaches its site.
        site_cells = np.unique(next_cells[was_snared & ~is_snared])
        at_risk = ~was_snared & ~np.isin(next_cells, site_cells)
        risk = is_snared[at_risk].sum() / max(at_risk.sum(), 1)
        chance = np.tile(np.where(SNARED[:, site], 1.0, risk), (n_cells, 1))
        chance[site_cells] = 0
        p *= np.where(SNARED[:, site], chance[:, :, None], 1 - chance[:, :, None])
    return p


def learn(env, steps, seed):
    n_cells, n_actions = env.observation_space.n // N_PATTERNS, env.action_space.n
    states, actions, rewards, next_states = random_walk(env, steps, np.random.default_rng(seed))
    cells, next_cells = states // N_PATTERNS, next_states // N_PATTERNS
    before, after = SNARED[states % N_PATTERNS], SNARED[next_states % N_PATTERNS]

    moves = np.zeros((n_cells, n_actions, n_cells))
    moves[range(n_cells), :, range(n_cells)] = 1e-6  # An untried move is taken to stay.
    np.add.at(moves, (cells, actions, next_cells), 1)
    moves /= moves.sum(axis=2, keepdims=True)
    snares = snare_model(before, after, next_cells, n_cells)
    # The reward is a sum over the snares that stand, so least squares finds each site's part.
    pattern_rewards = SNARED @ np.linalg.lstsq(after, rewards)[0]

    values = np.zeros((n_cells, N_PATTERNS))
    for _ in range(SWEEPS):
        arriving = np.einsum("cpn,cn->cp", snares, pattern_rewards + GAMMA * values)
        q = moves @ arriving  # By cell, action and pattern.
        values = q.max(axis=1)
    return q.argmax(axis=1).ravel()
