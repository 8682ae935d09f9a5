import json
from pathlib import Path

import numpy as np
import pytest

from rankedpatrol.experiments.comparison import default_agents
from rankedpatrol.experiments.scenarios import SUITES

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
    assert list(default_agents(suite.scenarios)) == PINNED[name]["agents"]
    for scenario, pinned in zip(suite.scenarios, PINNED[name]["scenarios"], strict=True):
        assert (scenario.name, scenario.lam) == (pinned["name"], pinned["lam"])
        assert scenario.settings() == pinned["settings"]
        assert regret_of_three_rounds(scenario) == pytest.approx(pinned["regret"], abs=1e-8)
