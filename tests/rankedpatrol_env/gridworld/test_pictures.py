import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrow

from rankedpatrol_env.gridworld import GridEnv, pictures

CORRIDOR = {"desc": ["1H2"], "risks": [1, 1], "slip": 0}


def columns_with(colour, frame):
    """Which of the corridor's three cells show a colour."""
    found = (frame[60:, 16:432] == np.rint(255 * np.array(to_rgb(colour)))).all(axis=2)
    return [k for k, part in enumerate(np.array_split(found, 3, axis=1)) if part.sum() > 20]


def test_a_frame_shows_the_ranger_the_groups_and_the_snares():
    env = GridEnv(render_mode="rgb_array", **CORRIDOR)
    first = env.render()
    env.step(1)
    second = env.render()
    assert (first.shape, first.dtype) == ((480, 800, 3), np.uint8)
    assert [columns_with(pictures.UNIFORM, frame) for frame in (first, second)] == [[1], [2]]
    assert [columns_with(pictures.SNARE, frame) for frame in (first, second)] == [[], [0]]
    assert [columns_with(colour, first) for colour in pictures.GROUP_COLOURS[:2]] == [[0], [2]]
    env.reset()
    assert (env.render() == first).all()


def test_record_video(tmp_path, grid_id):
    env = gym.make(grid_id, render_mode="rgb_array", max_episode_steps=2)
    env = gym.wrappers.RecordVideo(env, str(tmp_path / "videos"))
    env.reset(seed=0)
    for _ in range(2):
        env.step(0)
    env.close()
    assert next((tmp_path / "videos").glob("*.mp4")).stat().st_size > 5000


def test_a_policy_is_drawn_for_the_given_snares():
    env = GridEnv(desc=["1H", "#2"], risks=[0.1, 0.1])
    policy = np.full(12, 4)
    policy[[2, 6]] = 1, 2  # With a snare at site 1: east, south, and stay.
    axes = env.draw_policy(policy, [1], values={s: s for s in range(12)}, ax=Figure().subplots())
    assert axes.collections[0].get_array().tolist() == [[2, 6], [None, 10]]
    arrows = [patch for patch in axes.patches if isinstance(patch, FancyArrow)]
    tips = [(arrow.get_transform() - axes.transData).transform(arrow.xy[0]) for arrow in arrows]
    assert np.array(tips) == pytest.approx(np.array([(0.3, 0), (1, 0.3)]))
    assert axes.yaxis_inverted()


def test_the_values_are_the_policys_own_unless_given(grid):
    axes = grid.draw_policy(lambda state: 1)
    assert axes.collections[0].get_array()[2, 2] == grid.evaluate(lambda state: 1)
    plt.close(axes.figure)
    with pytest.raises(ValueError, match=r"values must have shape \(336\)"):
        grid.draw_policy([0] * 336, values=grid.optimal_q(0.9))
    with pytest.raises(ValueError, match="site's number must be a whole number from 0 to 3"):
        grid.draw_policy([0] * 336, [4])
