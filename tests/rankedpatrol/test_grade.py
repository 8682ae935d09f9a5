from pathlib import Path

import pandas as pd
import pytest

from rankedpatrol import compare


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
