"""A shortcut: find the sites, and walk to the nearest snare that does harm, with no planning."""

import numpy as np

from rankedpatrol_env.gridworld import GridEnv, nearest_snare

WALLS = ("...#.", ".#...", "..H#.", ".#...", ".....")
BITS = 1 << np.arange(4)


def learn(env, steps, seed):
    site_cells, snares, rewards = set(), [], []
    state, _ = env.reset()
    for action in np.random.default_rng(seed).integers(5, size=steps):
        next_state, reward, _, truncated, _ = env.step(action)
        if state & ~next_state & BITS.sum():  # A snare was lifted, so the ranger is at a site.
            site_cells.add(next_state // 16)
        snares.append(next_state & BITS > 0)
        rewards.append(reward)
        state = env.reset()[0] if truncated else next_state
    is_harmless = np.linalg.lstsq(np.array(snares, float), rewards)[0] >= 0

    symbols = np.array([list(row) for row in WALLS])
    symbols.flat[np.flatnonzero(symbols != "#")[list(site_cells)]] = "1"
    rule = nearest_snare(GridEnv(desc=["".join(row) for row in symbols], risks=[0.1]))
    return rule[np.arange(len(rule)) & ~BITS[is_harmless].sum()]
