from pathlib import Path

import pandas as pd
import pytest

from rankedpatrol import compare
from rankedpatrol.experiments.grading import secret_seeds


@pytest.mark.slow
def test_each_bad_submission_costs_only_its_own_row(cli, root):
    starter = root / "examples/assignment/starter.py"
    submissions = {
        "=ada": starter.read_text(),
        "exits": "import os\nos._exit(3)",
        "hangs": "while True: pass",
        "raises": "import agents\nclass Any(agents.Agent):\n def act(self, obs): return 1 / 0",
    }
    Path("class").mkdir()
    for name, source in submissions.items():
        Path(f"class/{name}.py").write_text(source)
    printed = cli(
        "grade", "class", "--first-seed", 700, "--seeds", 2, "--horizon", 20, "--time-limit", 4
    )
    assert "no sandbox" in printed
    grades = pd.read_csv("grades.csv", index_col="submission")
    assert grades["status"].to_dict() == {
        "'=ada": "ok",
        "exits": "crashed",
        "hangs": "timeout",
        "raises": "error",
    }
    assert "seed 700, round 1: ZeroDivisionError" in grades["message"]["raises"]
    expected = compare([f"{starter}:MyAgent"], seeds=[700, 701], horizon=20).table
    assert grades["score"]["'=ada"] == pytest.approx(expected["score"].mean())


CHEAT = """
import sys, gymnasium as gym, agents

def MyAgent(problem, seed):
    assert "--secret" not in sys.argv
    for guess in (seed, *range(TRIES)):
        env = gym.make("RankedPatrol-v0", park_seed=guess).unwrapped
        if (env.problem.density == problem.density).all():
            return agents.Optimal(problem, env.park)
    return agents.Static(problem)
"""


@pytest.mark.slow
def test_the_seed_does_not_give_the_park_away(cli):
    Path("class").mkdir()
    Path("class/asks.py").write_text(CHEAT + "TRIES = 0")
    Path("class/searches.py").write_text(CHEAT + "TRIES = 20")

    def scores(*words):
        cli("grade", "class", "--seeds", 2, "--horizon", 5, *words)
        return pd.read_csv("grades.csv")["score"].tolist()

    static = compare(["static"], seeds=2, horizon=5).table["score"].mean()
    assert scores() == pytest.approx([static, 1])
    static = compare(["static"], seeds=secret_seeds("é", 2), horizon=5).table["score"].mean()
    assert scores("--secret", "e\u0301") == pytest.approx([static, static])
    assert "no --first-seed" in cli("grade", "class", "--secret", "a", "--first-seed", 0, code=2)
    assert "empty" in cli("grade", "class", "--secret", " ", code=2)


def test_secret_seeds_never_change():
    assert secret_seeds("pangolin", 3)[:2] == [135830796012050916, 4173329226161525779]
    assert min(secret_seeds("pangolin", 500)) > 2**40


@pytest.mark.slow
def test_printing_costs_no_marks(python, tmp_path):
    (tmp_path / "class").mkdir()
    (tmp_path / "class/loud.py").write_text(
        "import sys, agents\nprint('λ')\nclass MyAgent(agents.Random):\n"
        "    def observe(self, obs, reward): print('λ → \\udc80'); sys.__stdout__.write('λ')",
        encoding="utf-8",
    )
    (tmp_path / "class/odd.py").write_text("raise ValueError('\\u03bb \\udc80')")
    windows = {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0", "LC_ALL": "C"}
    small = ["--seeds", 2, "--horizon", 2]
    python("-m", "rankedpatrol", "grade", "class", *small, env=windows)
    assert pd.read_csv(tmp_path / "grades.csv")["status"].tolist() == ["ok", "error"]
    words = ["--agent", "class/loud.py:MyAgent", "--jobs", 2]
    assert "failed" not in python("-m", "rankedpatrol", "compare", *words, *small, env=windows)


def test_a_capital_suffix_is_graded_and_a_long_error_is_told_whole(cli):
    Path("class").mkdir()
    Path("class/UP.PY").write_text(
        "import agents\nclass MyAgent(agents.Agent):\n def act(self, obs): raise OSError('a\\nb')"
    )
    cli("grade", "class", "--seeds", 1, "--horizon", 2)
    assert pd.read_csv("grades.csv")["message"].tolist() == ["seed 0, round 1: OSError: a\nb"]


def test_what_is_not_graded_is_named(cli):
    for name in ("bo/agent.py", "cy.py/x", "di.ipynb", "ed.zip", "__pycache__/x", ".DS_Store"):
        Path("class", name).parent.mkdir(parents=True, exist_ok=True)
        Path("class", name).touch()
    refusal = cli("grade", "class", code=2)
    Path("class/ada.py").write_text("from agents import Static as MyAgent")
    for printed in (refusal, cli("grade", "class", "--seeds", 1, "--horizon", 2)):
        text = " ".join(printed.split())
        for remark in (
            "bo, cy.py. These are subfolders",
            "di.ipynb. These are notebooks",
            "ed.zip",
        ):
            assert f"Not graded: {remark}" in text
        assert "pycache" not in text
    assert pd.read_csv("grades.csv")["submission"].tolist() == ["ada"]


@pytest.mark.parametrize(("failing", "code"), [("RankedCUCB", 0), ("Random", 2)])
def test_only_a_failure_of_random_or_optimal_stops_the_grading(cli, monkeypatch, failing, code):
    def observe(self, obs, reward):
        self.rounds_seen = getattr(self, "rounds_seen", 0) + 1
        if self.rounds_seen > 1:
            raise KeyError("lost")

    monkeypatch.setattr(f"agents.{failing}.observe", observe)
    Path("class").mkdir()
    Path("class/ada.py").write_text("from agents import Static as MyAgent")
    printed = cli("grade", "class", "--seeds", 1, "--horizon", 3, code=code)
    assert ("nothing can be scored" in printed) == bool(code)
