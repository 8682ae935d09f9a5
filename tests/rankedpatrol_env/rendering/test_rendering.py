import gymnasium as gym
import numpy as np
import pytest
from nbclient import NotebookClient
from nbformat import v4

from rankedpatrol_env import Park

CERTAIN = Park([[9, 0, 3, 0]], [[0, 1]] * 2 + [[0, 0]] * 2, groups=["$\\x$ \x1b[31m象"])


def after_a_step(mode, action=None, **arguments):
    env = gym.make("RankedPatrol-v0", render_mode=mode, **arguments)
    env.reset(seed=0)
    env.step(np.ones(env.action_space.shape, int) if action is None else action)
    return env


def test_text_by_hand():
    text = after_a_step("ansi", [1, 0, 0, 1], park=CERTAIN).render()
    lines = text.splitlines()
    assert lines[0] == "Round 1 of 500   effort 2 of 5   snares 1   total regret 0.5"
    assert [line.split() for line in lines[3:5]] == [["9*.", "9", "."], [".", "9", "3", "."]]
    assert "\x1b" not in text
    assert "simulated" not in text


@pytest.mark.parametrize("arguments", [{"park": CERTAIN}, {"n_locations": 2500, "n_groups": 14}])
def test_frames_show_the_patrol(arguments):
    env = after_a_step("rgb_array", **arguments)
    played = env.render()
    env.reset()
    assert (played.shape, played.dtype) == ((560, 960, 3), np.uint8)
    changed = (played != env.render()).any(axis=2)
    assert changed[100:, :480].any()
    assert not changed[100:, 540:].any()  # The animals stay where they are.


def test_human_mode_prints_where_there_is_no_display(capsys):
    after_a_step("human").close()
    printed = capsys.readouterr().out
    assert "Round 1 of 500" in printed
    assert "Risk is simulated" in printed


@pytest.mark.parametrize("name", ["RankedPatrol-v0", "RankedPatrolGrid-v0"])
def test_the_render_mode_can_be_set_after_training(name):
    env, from_the_start = gym.make(name), gym.make(name, render_mode="ansi")
    for one in (env, from_the_start):
        one.reset(seed=0)
    env.unwrapped.render_mode = "ansi"
    assert env.unwrapped.render() == from_the_start.render()


def test_human_mode_in_a_notebook_updates_one_picture_for_every_id(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    ids = [name for name in gym.registry if name.startswith("RankedPatrol")]
    make = "env = gym.make({!r}, render_mode='human'); env.reset(seed=0); env.action_space.seed(0)"
    play = "for _ in range(2): env.step(env.action_space.sample())"
    cells = [
        "import gymnasium as gym, rankedpatrol_env",
        *(f"{make.format(name)}\n{play}" for name in ids),
        play,  # The same episode goes on in a later cell.
        f"{make.format(ids[-1])};",  # Only its first frame.
    ]
    notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [cell.outputs for cell in notebook.cells[1:]]
    assert [[out.output_type for out in cell] for cell in outputs] == [["display_data"]] * len(
        outputs
    )
    pictures = [cell[0].data["image/png"] for cell in outputs]
    assert all(picture.startswith("iVBORw0KGgo") for picture in pictures)  # A PNG, in base 64.
    assert len(set(pictures[-3:])) == 3


def test_record_video(tmp_path, env_id):
    env = gym.make(env_id, n_locations=25, render_mode="rgb_array", horizon=2)
    env = gym.wrappers.RecordVideo(env, str(tmp_path / "videos"))
    env.reset(seed=0)
    for _ in range(2):
        env.step([2] * 25)
    env.close()
    assert next((tmp_path / "videos").glob("*.mp4")).stat().st_size > 5000
