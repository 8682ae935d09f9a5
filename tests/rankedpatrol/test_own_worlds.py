from pathlib import Path

import pandas as pd
import pytest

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
