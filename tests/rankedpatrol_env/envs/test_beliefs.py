import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park


def test_recent_patrols_fade_by_a_fifth_in_each_round():
    """With one location, `lately` is entry 3 of the belief, `pressure` 4 and `newness` the last."""
    park = Park([[1]], [[0, 0, 1]], [0, 1, 4])
    env = gym.make("RankedPatrol-v0", park=park, observation="belief")
    env.reset(seed=0)
    beliefs = np.array([env.step([level])[0] for level in [0, 2, 0, 1] + [0] * 40])
    lately, pressure, newness = beliefs[:, [3, 4, -1]].T
    fading = 0.8 ** np.arange(41)
    assert lately == pytest.approx([0, 1, 0.8, *fading], rel=1e-5)
    assert pressure == pytest.approx([0, 0.2, 0.16, *(0.128 + 0.2 / 4) * fading], rel=1e-5)
    assert newness == pytest.approx(1 / np.arange(2, 46))
