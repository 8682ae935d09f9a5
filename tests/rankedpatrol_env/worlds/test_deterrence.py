import gymnasium as gym
import pytest

from rankedpatrol_env import Park


def test_by_default_a_fixed_effort_settles_at_an_activity_of_1_over_1_plus_the_effort():
    """The effort is 1/4 of the greatest, so a ← 1 − a/4, which tends to 4/5."""
    park = Park([[1]], [[0, 0.5, 0.8]], [0, 1, 4])
    env = gym.make("RankedPatrolDeterrence-v0", park=park, lam=1)
    env.reset(seed=0)
    activity = [env.step([1])[4]["expected_snares"] / 0.5 for _ in range(20)]
    assert activity[:3] == pytest.approx([1, 3 / 4, 13 / 16])
    assert activity[-1] == pytest.approx(4 / 5)
