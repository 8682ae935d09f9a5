import functools
import json
import math
import shutil
import signal
import subprocess
import sys
import types

import pandas as pd
import pytest

import agents
from rankedpatrol import Results, compare
from rankedpatrol.experiments import store
from rankedpatrol.experiments.episode import Run
from rankedpatrol.experiments.store import Store

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = ["--horizon", "10", "--out", "out"]
MINE = ["--agent", "agents.py:Mine"]


def test_only_new_runs_are_made(cli, agent_file, begun):
    cli("compare", *MINE, "--seeds", 2, *SMALL)
    cli("compare", *MINE, "--agent", "lizard", "--seeds", 3, *SMALL)
    assert [seed for seed, _ in begun()] == [0, 1, 2]
    assert len(pd.read_csv("out/runs.csv")) == 6
    assert "keeps 5 runs" in cli("compare", "--agent", "lizard", "--seeds", 1, *SMALL)
    assert len(pd.read_csv("out/runs.csv")) == 6


@pytest.mark.parametrize(
    "change", [["--budget", "4"], ["--lam", "0.3"], ["--park", "synthetic"], []]
)
def test_changes_are_never_mixed_with_old_results(cli, agent_file, tmp_path, change):
    cli("compare", *MINE, "--seeds", 2, *SMALL)
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").glob("*.[cj]s*")}
    if not change:
        agent_file.write_text(agent_file.read_text().replace("top=3", "top=2"))
    assert "--replace" in cli("compare", *MINE, "--seeds", 2, *SMALL, *change, code=2)
    assert {name: (tmp_path / "out" / name).read_bytes() for name in before} == before
    cli("compare", *MINE, "--seeds", 1, *SMALL, *change, "--replace")
    cli("compare", *MINE, "--seeds", 1, "--horizon", 10, *change, "--out", "fresh")
    assert (tmp_path / "out/runs.csv").read_text() == (tmp_path / "fresh/runs.csv").read_text()


def test_a_notebooks_class_is_recognised_by_its_code(tmp_path):
    def run(level):
        cell = {"__name__": "__main__", "agents": agents, "LEVEL": level}
        exec("class Flat(agents.Agent):\n def act(self, obs): return [LEVEL] * 25", cell)
        to_do = []
        compare(
            [cell["Flat"]], seeds=1, horizon=5, out=tmp_path, progress=lambda _, n: to_do.append(n)
        )
        return to_do[0]

    assert (run(1), run(1)) == (5, 0)
    with pytest.raises(ValueError, match="source of Flat has changed"):
        run(2)


@pytest.mark.slow
@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGINT, "2"), (signal.SIGKILL, "1")])
def test_an_interrupted_comparison_resumes(
    cli, agent_file, begun, wait_until, tmp_path, stop, jobs
):
    words = ["compare", "--agent", "agents.py:Mine(pause=0.1)", "--seeds", "14", "--horizon", "10"]
    command = [sys.executable, "-m", "rankedpatrol", *words, "--jobs", jobs, "--out", "out"]
    listen = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        wait_until(lambda: len(begun()) >= 6)
        process.send_signal(stop)
        assert "Traceback" not in process.communicate()[1]
    shutil.copytree("out", "copy", ignore=shutil.ignore_patterns("*.sqlite-*"))
    assert "of 14 seeds are finished" in cli("report", "out")
    pd.testing.assert_frame_equal(Results.load("copy").table, Results.load("out").table)
    already = len(begun())
    cli(*words, "--out", "out")
    assert len(begun()) - already < 14
    cli(*words, "--out", "unbroken")
    assert (tmp_path / "out/runs.csv").read_text() == (tmp_path / "unbroken/runs.csv").read_text()


def test_quick_runs_share_a_save_and_a_slow_one_is_saved_at_once(monkeypatch):
    clock = types.SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(store, "time", clock)
    now, saved = 0, []
    with Store.open(None, write=True) as opened, opened.saving() as save:
        for seed, seconds in enumerate([0.08, 0.08, 0.08, 0.08, 60, 0.3]):
            now += seconds
            save(Run("park", 0.8, "mine", seed))
            saved.append(len(opened.finished()))
    assert saved == [0, 0, 3, 3, 5, 6]


def test_ctrl_c_saves_the_runs_that_were_waiting(monkeypatch, tmp_path):
    def press_ctrl_c(done, total):
        if done == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(store, "SAVE_SECONDS", math.inf)
    with pytest.raises(KeyboardInterrupt):
        compare(["random"], park="synthetic", horizon=5, out=tmp_path, progress=press_ctrl_c)
    with Store.open(tmp_path, write=False) as opened:
        assert len(opened.finished()) == 3


def test_one_writer_at_a_time(cli, tmp_path):
    with Store.open(tmp_path / "out", write=True):
        assert "another comparison" in cli("compare", "--agent", "random", *SMALL, code=2)


def test_foreign_damaged_and_newer_folders_are_refused(cli, tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    assert "would be overwritten" in cli("compare", "--agent", "random", "--out", ".", code=2)
    assert "not a result folder" in cli("report", ".", code=2)
    cli("compare", "--agent", "random", "--seeds", 1, *SMALL)
    path = tmp_path / "out/manifest.json"
    manifest = json.loads(path.read_text())
    assert "numpy" in manifest["libraries"][0]
    (tmp_path / "out/runs.sqlite").write_bytes(b"x" * 5000)
    with pytest.raises(ValueError, match="damaged"):
        Results.load("out")
    path.write_text(json.dumps(manifest | {"version": 2}))
    assert "upgrade" in cli("report", "out", code=2)


def test_an_agent_that_only_ever_failed_can_be_mended_in_place(cli, agent_file):
    working = agent_file.read_text()
    agent_file.write_text(working.replace("top=3", "top=99"))
    cli("compare", *MINE, "--seeds", 1, *SMALL, code=1)
    agent_file.write_text(working)
    cli("compare", *MINE, "--seeds", 1, *SMALL)
    assert len(pd.read_csv("out/runs.csv")) == 1
