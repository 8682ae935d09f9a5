import dataclasses
import pickle
from pathlib import Path

import gymnasium as gym
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

from rankedpatrol_env import World, register

SOURCE = """
import dataclasses
from rankedpatrol_env import World, register

@dataclasses.dataclass(frozen=True)
class Scared(World):
    fright: float = 1.0

    def chances(self, state, now):
        return state * now.usual

    def move(self, state, now):
        return state * (1 - self.fright * now.effort) + (1 - state)

register("Scared-v0", Scared)
"""


@dataclasses.dataclass(frozen=True)
class Floods(World):
    often: float = 0.3

    def chances(self, state, now):
        return state * now.usual

    def move(self, state, now):
        return now.luck() > self.often


def test_a_world_works_single_batched_and_pickled():
    register("Floods-v0", Floods)
    env = gym.make("Floods-v0", often=0.5, park_seed=None).unwrapped
    check_env(env)
    twin = pickle.loads(pickle.dumps(env))
    assert data_equivalence(*([one.step([2] * 25) for _ in range(3)] for one in (env, twin)))
    native, sync = (gym.make_vec("Floods-v0", 2, mode, horizon=3) for mode in (None, "sync"))
    for envs in (native, sync):
        envs.reset(seed=0)
    for _ in range(8):
        assert data_equivalence(*(envs.step([[2] * 25] * 2) for envs in (native, sync)), exact=True)


def test_compare_plays_a_world_from_a_file_in_workers(cli, no_figures):
    Path("scared.py").write_text(SOURCE)
    words = ["compare", "--agent", "myopic", "--agent", "cucb", "--seeds", 2, "--horizon", 20]
    cli(*words, "--env", "RankedPatrolDeterrence-v0", "--set", "deterrence=0.5", "--out", "ours")
    words += ["--env", "scared.py:Scared-v0", "--set", "fright=0.5", "--out", "theirs"]
    cli(*words, "--jobs", 2)
    ours, theirs = (
        pd.read_csv(f"{f}/runs.csv").drop(columns="scenario") for f in ("ours", "theirs")
    )
    pd.testing.assert_frame_equal(ours, theirs)
    Path("scared.py").write_text(SOURCE.replace("(1 - state)", "(1 - state) / 2"))
    assert "other settings" in cli(*words, code=2)
    assert "does not call" in cli("compare", "--env", "scared.py:Other-v0", code=2)


@pytest.mark.parametrize(
    ("method", "answer", "cause"),
    [
        ("start", lambda *_: [1, 2], "Bad.start must give numbers of shape"),
        ("chances", lambda *_: [[0.5] * 3], r"Bad.chances must give numbers of shape \(1, 25\)"),
        ("chances", lambda *_: 1.5, "a chance lies from 0 to 1"),
        ("score", lambda _, state, now: state, "two arrays"),
        ("best", lambda *_: float("nan"), "NaN"),
        ("move", lambda *_: None, "Bad.move .* not None"),
    ],
)
def test_a_wrong_answer_names_the_method(method, answer, cause):
    def play():
        env = gym.make("Bad-v0")
        env.reset()
        env.step([0] * 25)

    register("Bad-v0", type("Bad", (World,), {method: answer}))
    with pytest.raises(ValueError, match=cause):
        play()


def test_our_ids_cannot_be_taken():
    with pytest.raises(ValueError, match="taken"):
        register("RankedPatrol-v0", Floods)


def test_a_worth_that_counts_the_finds_is_planned_on_as_expected():
    class Counting(World):
        def score(self, state, now):
            return 2.0 * now.snares, now.snares

    register("Counting-v0", Counting)
    env = gym.make("Counting-v0").unwrapped
    env.reset(seed=0)
    assert env.current_worth() == pytest.approx(2 * env.park.detection)


@pytest.mark.parametrize("command", [["compare"], ["train"], ["grade", "."]])
@pytest.mark.parametrize(
    ("env", "advice"),
    [
        ("RankedPatrolGrid-v0", "unwrapped.score(policy)"),
        ("rankedpatrol_env:RankedPatrolGrid8x8-v0", "unwrapped.score(policy)"),
        ("RankedPatrolContinuous-v0", "Use RankedPatrol-v0"),
        ("RankedPatrolMO-v0", "Use RankedPatrol-v0"),
    ],
)
def test_an_id_that_agents_cannot_play_gets_advice(cli, command, env, advice):
    assert advice in cli(*command, "--env", env, code=2)
