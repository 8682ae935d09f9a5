import gymnasium as gym
import pytest

from rankedpatrol_env import Park

PARK = Park([[1, 1, 1]], [[0, 0.9], [0, 0.5], [0, 0.1]], coordinates=[[0, 0], [1, 0], [2, 0]])
IDS = ["RankedPatrolSeasonal-v0", "RankedPatrolDeterrence-v0"]


def risk_maps(env_id, action, rounds, **arguments):
    """The hidden map of each text frame: three digits, in ninths of the greatest risk."""
    env = gym.make(env_id, park=PARK, render_mode="ansi", **arguments)
    env.reset(seed=0)
    maps = []
    for _ in range(rounds):
        titles, cells = env.render().splitlines()[2:4]
        maps.append(cells[titles.index("hidden risk") :][:6].replace(" ", ""))
        env.step(action)
    return maps


def test_frames_show_the_risk_move_with_the_seasons():
    assert risk_maps(IDS[0], [0, 0, 0], 5, period=4) == ["951", "555", "159", "555", "951"]


def test_frames_show_poachers_leave_a_patrolled_cell_and_return():
    assert risk_maps(IDS[1], [1, 0, 0], 3) == ["951", ".51", "951"]


@pytest.mark.parametrize("env_id", IDS)
@pytest.mark.parametrize("shown", [True, False])
def test_pictures_show_the_risk_unless_it_is_switched_off(env_id, shown):
    fast = {"period": 2} if "Seasonal" in env_id else {}
    env = gym.make(env_id, park=PARK, render_mode="rgb_array", show_risk=shown, **fast)
    env.reset(seed=0)
    before = env.render()
    env.step([1, 0, 0])
    assert (env.render() != before)[60:500, 540:].any() == shown
