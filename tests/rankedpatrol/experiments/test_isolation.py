"""Nothing that a process has done before may change a result."""

import dataclasses
import functools
import importlib
import queue
import shutil
import sys
import threading
import types
import warnings
from pathlib import Path

import gymnasium as gym
import pytest
import torch
from stable_baselines3 import PPO

import agents
from rankedpatrol import compare
from rankedpatrol.experiments import backends, provenance
from rankedpatrol.loading.entrants import entrant
from rankedpatrol.loading.fingerprint import fingerprint

SMALL = {"seeds": 3, "horizon": 4, "lam": 1}
CALLERS = {
    "module": "import helper\ndef level(): return helper.level()",
    "name": "from helper import level",
    "late": "def level():\n    import helper\n    return helper.level()",
}
AGENT = """
import agents
class Flat(agents.Agent):
    def act(self, obs): return [level()] * 25
"""


def regrets(agent, jobs=1):
    return compare([agent], jobs=jobs, **SMALL).table["regret"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("caller", CALLERS)
def test_workers_run_the_helper_that_this_process_has(tmp_path, monkeypatch, caller):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "helper.py").write_text("def level(): return 1")
    (tmp_path / "flat.py").write_text(CALLERS[caller] + AGENT)
    try:
        helper, flat = map(importlib.import_module, ("helper", "flat"))
        old = regrets(flat.Flat)
        (tmp_path / "helper.py").write_text("def level(): return 2  # Edited.")
        assert regrets(flat.Flat, jobs=2) == old
        for module in (helper, flat):
            importlib.reload(module)
        assert regrets(flat.Flat, jobs=2) == regrets(flat.Flat) != old
    finally:
        del sys.modules["helper"], sys.modules["flat"]


def test_a_module_keeps_nothing_from_one_run_to_the_next(tmp_path):
    (tmp_path / "flat.py").write_text(
        "import itertools, numpy as np\ncalls = itertools.count(np.random.randint(999))\n"
        "def level(): return next(calls) % 3" + AGENT
    )
    agent = f"{tmp_path / 'flat.py'}:Flat"
    last = compare([agent], **SMALL | {"seeds": [2]}).table["regret"].item()
    assert regrets(agent) == regrets(agent, jobs=2)
    assert regrets(agent)[2] == last


def test_an_agent_that_is_first_to_import_torch_is_seeded_too(tmp_path):
    (tmp_path / "flat.py").write_text(
        "def level():\n    import torch\n    return torch.randint(3, ()).item()" + AGENT
    )
    assert regrets(f"{tmp_path / 'flat.py'}:Flat") == regrets(
        f"{tmp_path / 'flat.py'}:Flat", jobs=2
    )


def test_a_run_leaves_the_process_as_it_found_it(tmp_path):
    (tmp_path / "flat.py").write_text(
        "import os\ndef level():\n    seen = 'SEEN' in os.environ\n    os.environ['SEEN'] = '1'\n"
        "    os.chdir('..')\n    return int(seen)" + AGENT
    )
    here = Path.cwd()
    assert regrets(f"{tmp_path / 'flat.py'}:Flat") == regrets(f"{tmp_path / 'flat.py'}:Flat")
    assert Path.cwd() == here


def test_our_code_is_known_by_its_content(root, tmp_path, python):
    for package in ("rankedpatrol", "agents", "rankedpatrol_env"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(root / package, tmp_path / package, ignore=ignored)
    ask = "from rankedpatrol.experiments.provenance import CODE; print(CODE, end='')"
    agent = tmp_path / "agents/thompson.py"
    agent.write_bytes(agent.read_bytes().replace(b"\n", b"\r\n"))
    assert python("-c", ask) == provenance.CODE
    agent.write_bytes(agent.read_bytes().replace(b"1 + finds", b"2 + finds"))
    other = python("-c", ask)
    assert other != provenance.CODE
    with pytest.raises(ValueError, match="other rankedpatrol code"):
        backends.make(other)


@pytest.mark.parametrize("late", [False, True])
def test_helpers_in_other_folders_are_each_agents_own(tmp_path, late):
    find = "import sys, pathlib\nsys.path.insert(0, str(pathlib.Path(__file__).parent / 'lib'))\n"
    for level in (1, 2):
        (tmp_path / f"{level}/lib").mkdir(parents=True)
        (tmp_path / f"{level}/lib/helper.py").write_text(f"def level(): return {level}")
        (tmp_path / f"{level}/flat.py").write_text(
            find + CALLERS["late" if late else "name"] + AGENT
        )
    one, two = (f"{tmp_path}/{level}/flat.py:Flat" for level in (1, 2))
    together = compare({"one": one, "two": two}, **SMALL).table.groupby("agent")["regret"].agg(list)
    assert together["one"] == regrets(one) != regrets(two) == together["two"]
    before = entrant(one).identity
    (tmp_path / "1/lib/helper.py").write_text("def level(): return 1 + 1")
    assert entrant(one).identity != before
    assert regrets(one) == together["two"]
    assert "helper" not in sys.modules


def test_one_agents_warning_filters_fail_no_other():
    class Strict(agents.Static):
        def observe(self, obs, reward):
            warnings.simplefilter("error")

    with warnings.catch_warnings(action="ignore"):
        before = list(warnings.filters)
        regrets(Strict)
        assert warnings.filters == before


@dataclasses.dataclass(slots=True)
class Settings:
    level: int


@pytest.mark.parametrize(
    "holding",
    [
        Settings,
        lambda level: functools.cache(lambda: level),
        lambda level: types.SimpleNamespace(level=level, lock=threading.Lock()),
        lambda level: queue.Queue(maxsize=level),  # It cannot be pickled.
        lambda level: torch.tensor([level]),
    ],
)
def test_agents_that_hold_other_data_are_other_agents(holding):
    one, same, other = (fingerprint(functools.partial(print, holding(k))) for k in (1, 1, 2))
    assert one == same != other


def test_a_model_is_known_by_its_weights():
    model = PPO("MultiInputPolicy", gym.make("RankedPatrol-v0"), n_steps=8, batch_size=8).learn(8)
    agent = functools.partial(agents.SB3Agent, model=model)
    before = fingerprint(agent)
    regrets(agent)
    assert fingerprint(agent) == before
    model.learn(8)
    assert fingerprint(agent) != before
