import json
from pathlib import Path

import numpy as np
import pytest

from rankedpatrol.experiments.suites import SUITES, choose_suite
from rankedpatrol_env import Park

PINNED = json.loads((Path(__file__).parents[2] / "data/stored/suites.json").read_text("utf-8"))


def regret_of_three_rounds(scenario):
    """This also pins the defaults that a scenario leaves to its environment."""
    env = scenario.make(0)
    env.reset(seed=0)
    entries = np.arange(len(env.action_space.nvec))
    return sum(env.step((entries + t) % 3)[4]["regret"] for t in range(3))


def test_every_suite_is_pinned():
    assert SUITES.keys() == PINNED.keys()


@pytest.mark.parametrize("name", PINNED)
def test_a_released_suite_never_changes(name):
    suite = SUITES[name]
    assert list(suite.agents) == PINNED[name]["agents"]
    for scenario, pinned in zip(suite.scenarios, PINNED[name]["scenarios"], strict=True):
        assert (scenario.name, scenario.lam) == (pinned["name"], pinned["lam"])
        assert scenario.settings() == pinned["settings"]
        assert regret_of_three_rounds(scenario) == pytest.approx(pinned["regret"], abs=1e-8)


@pytest.mark.parametrize("features", [None, [[1], [2]]])
def test_the_default_agents_follow_the_park_and_not_its_file_name(tmp_path, features):
    for name in ("notes.json", "fieldnotes.json"):
        Park([[1, 2]], features=features).save(tmp_path / name)
        agents = choose_suite(None, {"park": tmp_path / name, "budget": 1}).agents
        assert ("field-patrol" in agents) == (features is not None)


@pytest.mark.parametrize(
    ("settings", "suite"),
    [
        ({}, "standard-v0"),
        ({"env": "RankedPatrolDeterrence-v0"}, "changing-v0"),
        ({"park": "field-blind"}, "field-v0"),
        ({"env": "RankedPatrolField-v0", "park": "landscape"}, "field-v0"),
        ({"env": "rankedpatrol_env:RankedPatrolSnares-v0"}, "snares-v0"),
        ({"env": "RankedPatrolRoutes-v0"}, "routes-v0"),
    ],
)
def test_settings_get_the_default_agents_of_the_suite_that_is_like_them(settings, suite):
    assert list(choose_suite(None, settings).agents) == PINNED[suite]["agents"]
