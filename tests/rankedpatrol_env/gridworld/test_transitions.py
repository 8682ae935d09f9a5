import collections

import gymnasium as gym
import numpy as np
import pytest
from scipy import stats

from rankedpatrol_env.gridworld import GridEnv, transitions


def test_outcomes_by_hand():
    """From the post with no snares, west to site 0. Γ is (1.2, 0.4)."""
    env = GridEnv(desc=["1H2"], risks=[0.5, 0.25], slip=0.2)
    expected = [
        (0.8 * 0.75, 0, 0),
        (0.8 * 0.25, 2, -0.4),
        (0.2 * 0.5 * 0.75, 4, 0),
        (0.2 * 0.5 * 0.75, 5, -1.2),
        (0.2 * 0.5 * 0.25, 6, -0.4),
        (0.2 * 0.5 * 0.25, 7, -1.6),
    ]
    assert np.array(env.P[4][3]) == pytest.approx(np.array([(*row, False) for row in expected]))


def test_it_reads_like_the_table_of_frozen_lake(grid):
    table, theirs = grid.P, gym.make("FrozenLake-v1").unwrapped.P
    assert (list(table), list(table[np.int64(3)].keys())) == (list(range(336)), list(range(5)))
    assert list(map(type, table[0][0][0])) == [float, int, float, bool]
    assert type(table[0]) is type(theirs[0])
    assert 335 in table
    assert not any(state in table for state in (-1, 336, "0"))
    for by_action in table.values():
        for outcomes in by_action.values():
            chances, next_states, _, terminated = zip(*outcomes, strict=True)
            assert sum(chances) == pytest.approx(1)
            assert len(set(next_states)) == len(next_states)
            assert not any(terminated)


def test_what_cannot_happen_is_not_listed():
    assert GridEnv(desc=["1H2"], risks=[1, 0], slip=0).P[4][1] == [
        (1, 9, pytest.approx(-1.2), False)
    ]


@pytest.mark.parametrize("risks", [None, [0.5, 0.4, 0.3, 0.2]])
def test_step_draws_from_the_table(grid_id, risks):
    env = gym.make(grid_id, **({"risks": risks} if risks else {})).unwrapped
    env.reset(seed=0)
    rng, draws = np.random.default_rng(0), 1500
    states = [env.s, env.encode(0, [0, 1]), *rng.integers(env.n_states, size=8)]
    for state, action in zip(states, [0, 1, 2, 3, 4] * 2, strict=True):
        listed = {s: (chance, reward) for chance, s, reward, _ in env.P[state][action]}
        counts = collections.Counter()
        for _ in range(draws):
            env.s = state
            reward = env.step(action)[1]
            assert abs(reward - listed[env.s][1]) < 1e-12
            counts[env.s] += 1
        low, high = stats.binom.interval(1 - 1e-6, draws, [chance for chance, _ in listed.values()])
        seen = np.array([counts[s] for s in listed])
        assert ((low <= seen) & (seen <= high)).all()


def test_a_large_table_is_not_all_cached(monkeypatch, grid):
    whole = dict(GridEnv().P)
    monkeypatch.setattr(transitions, "MAX_CACHED", 100)
    assert dict(grid.P) == whole
    assert grid.P[0] is grid.P[0]
    assert grid.P[300] is not grid.P[300]
