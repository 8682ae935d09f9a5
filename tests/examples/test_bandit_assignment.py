"""Assignment 1's ladder of marks, on parks that it was not set on."""

import re

import pytest

import rankedpatrol
from examples.instructors.lesson_code import EXAMPLES

LADDER = ["one_number", "better_shape", "curve_posterior"]


@pytest.mark.slow
def test_the_starter_gets_no_mark_and_each_answer_gets_its_own():
    statement = (EXAMPLES / "assignment/README.md").read_text("utf-8")
    marks = [
        float(least) for least in re.findall(r"^\| [CBA] \| ([\d.]+)", statement, re.MULTILINE)
    ]
    files = {name: EXAMPLES / f"instructors/assignment_1/{name}.py" for name in LADDER}
    files["starter"] = EXAMPLES / "assignment/starter.py"
    entrants = {name: f"{path}:MyAgent" for name, path in files.items()}
    runs = rankedpatrol.compare(entrants, lam=[0.3, 0.8], seeds=10).table
    scores = runs.groupby("agent")["score"].mean()
    assert scores["starter"] < marks[0]
    for name, least in zip(LADDER, marks, strict=True):
        assert scores[name] >= least, scores
