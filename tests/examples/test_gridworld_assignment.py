"""Assignment 2: the environment that a submission gets, the marking command, and the ladder."""

import copy
import csv
import re
import sys

import numpy as np
import pytest

from examples.assignment_gridworld import mark, task
from examples.instructors.lesson_code import EXAMPLES, definitions
from rankedpatrol.experiments.grading import secret_seeds
from rankedpatrol_env.gridworld import nearest_snare

FOLDER = EXAMPLES / "assignment_gridworld"
REFERENCES = EXAMPLES / "instructors" / "assignment_2"
STAYS = "def learn(env, steps, seed):\n    return [4] * 336\n"


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    """Run mark.py in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words, code=0):
        monkeypatch.setattr(sys, "argv", ["mark.py", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            mark.main()
        printed = "".join(capfd.readouterr())
        assert stop.value.code == code, printed
        return printed

    return run


def test_a_seed_picks_the_sites_the_risks_and_lambda():
    first, again, other = map(task.draw_map, (1, 1, 2))
    for name in ("desc", "risks", "lam"):
        assert np.array_equal(getattr(first, name), getattr(again, name))
        assert not np.array_equal(getattr(first, name), getattr(other, name))
    assert first.cells == task.GridEnv().cells
    assert first.n_states == 336


def test_the_environment_plays_the_map_and_stops_at_the_budget():
    env, grid = task.BudgetedEnv(task.draw_map(3), 230), task.draw_map(3)
    with pytest.raises(task.SubmissionError, match="reset"):
        env.step(0)
    for length in (200, 30):
        assert env.reset(seed=0) == grid.reset()  # The seed is ignored.
        for step in range(1, length + 1):
            assert env.step(step % 5) == (*grid.step(step % 5)[:3], step == 200, {})
        with pytest.raises(task.SubmissionError, match="reset" if length == 200 else "230 steps"):
            env.step(0)
    env.reset()
    with pytest.raises(task.SubmissionError, match="budget of 230 steps is spent"):
        env.step(0)


def test_the_environment_offers_no_exact_tool_and_no_copy():
    env = task.BudgetedEnv(task.draw_map(0), 10)
    for name in ("P", "optimal_q", "score", "evaluate", "risks", "sites", "weights", "s"):
        with pytest.raises(AttributeError, match="may use only reset, step"):
            getattr(env.unwrapped, name)
    with pytest.raises(task.SubmissionError, match="cannot be copied"):
        copy.deepcopy(env)


def test_the_lessons_code_runs_on_the_environment():
    control, planning = definitions(8), definitions(9)
    first, second = (task.BudgetedEnv(task.draw_map(0), 400) for _ in range(2))
    assert control.train("SARSA", first, 0, 2)[-1].any()
    policies, model = planning.train(second, planning.LEARNERS["Dyna-Q"], 2, seed=0)
    assert (policies[-1].shape, sum(map(len, model.values()))) == ((336,), 400)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("pass", "learn returned a policy that cannot be scored: .* not NoneType"),
        ("return [[-1.0] * 5] * 336", "learn returned a policy .* take their argmax"),
        ("return [5] * 336", "learn returned a policy that cannot be scored"),
        ("env.reset(); [env.step(0) for _ in range(steps + 1)]", "line 2: the budget of 10 steps"),
        ("env.unwrapped.P", "line 2: AttributeError: this environment has no 'P'"),
        ("return (", "SyntaxError: .*line 2"),
        ("pass\ndel learn", "the file must define a function learn"),
    ],
)
def test_a_mistake_gets_a_clear_message(body, message, tmp_path):
    path = tmp_path.resolve() / "student.py"
    path.write_text(f"def learn(env, steps, seed):\n    {body}\n")
    with pytest.raises((task.SubmissionError, AttributeError, SyntaxError)) as caught:
        task.score_file(path, [0], 10)
    assert re.match(message, task.describe(caught.value, path))


def test_each_map_starts_afresh_and_its_seed_is_not_told(tmp_path):
    path = tmp_path / "student.py"
    path.write_text(
        "seen = []\n"
        "def learn(env, steps, seed):\n"
        "    seen.append(seed)\n"
        "    return [seed + len(seen)] * 336\n"
    )
    expected = [task.draw_map(70).score([1] * 336), task.draw_map(80).score([2] * 336)]
    assert task.score_file(path, [70, 80], 10) == expected


def test_a_folder_is_marked_and_a_failure_costs_only_its_row(command, tmp_path):
    folder = tmp_path / "class"
    folder.mkdir()
    (folder / "=Zoë.py").write_text("print('chatter')\n" + STAYS)
    (folder / "crash.py").write_text("import os\nos._exit(3)\n")
    (folder / "error.py").write_text("raise SystemExit('\\x1b[2J[red]')\n")
    (folder / "late.ipynb").write_text("{}")
    printed = command("class", "--secret", "a phrase", "--maps", 2)

    with (tmp_path / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        good, crash, error = csv.DictReader(file)
    exact = [task.draw_map(seed).score([4] * 336) for seed in secret_seeds("a phrase", 2)]
    assert (good["submission"], good["status"], good["mark"]) == ("'=Zoë", "ok", "none")
    assert float(good["score"]) == round(np.mean(exact), 3)
    half_width = 12.706 * abs(exact[0] - exact[1]) / 2
    assert float(good["score_high"]) == pytest.approx(np.mean(exact) + half_width, abs=1e-3)
    assert (crash["status"], crash["score"], crash["mark"]) == ("crashed", "", "")
    assert crash["message"] == "its process ended with exit code 3"
    assert error["status"] == "error"
    assert error["message"].startswith("line 1: SystemExit")
    for words in ("no sandbox", "[red]", "Not graded: late.ipynb", "set for 20 maps"):
        assert words in printed
    assert "\x1b" not in printed
    assert "chatter" not in printed


def test_a_submission_that_never_ends_is_stopped(command, tmp_path):
    (tmp_path / "hang.py").write_text("import threading\nthreading.Event().wait()\n")
    assert re.search(
        "timeout +not finished after 0.2 seconds", command("hang.py", "--time-limit", 0.2)
    )


def test_a_student_marks_one_file_on_the_practice_maps(python, tmp_path):
    (tmp_path / "mine.py").write_text("print('chatter')\n" + STAYS)
    printed = python(FOLDER / "mark.py", "mine.py", "--maps", 1)
    for words in ("chatter", "practice maps", f"{task.draw_map(0).score([4] * 336):.3f}"):
        assert words in printed
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.py"], "neither a .py file nor a folder"),
        (["."], "holds no .py file"),
        ([FOLDER / "starter.py", "--out", "marks.py"], "must name a .csv file"),
        ([FOLDER / "starter.py", "--secret", " "], "--secret is empty"),
    ],
)
def test_bad_input_is_refused(words, message, command):
    assert message in command(*words, code=2)


def test_the_readme_gives_the_marks_that_the_script_awards():
    rows = re.findall(
        r"^\| ([A-C]) \| ([\d.]+) \|", (FOLDER / "README.md").read_text("utf-8"), re.M
    )
    assert {name: float(least) for name, least in rows} == mark.LADDER
    scores = (0.699, 0.7, 0.919, 0.92, 0.989, 0.99)
    assert list(map(mark.mark_for, scores)) == ["none", "C", "C", "B", "B", "A"]


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (FOLDER / "starter.py", {"none"}),
        (REFERENCES / "shortcut_public_map.py", {"none"}),
        (REFERENCES / "shortcut_nearest_snare.py", {"none", "C", "B"}),
        (REFERENCES / "tuned_q_learning.py", {"C", "B"}),
        (REFERENCES / "counted_model.py", {"B", "A"}),
        (REFERENCES / "structured_model.py", {"A"}),
    ],
    ids=lambda value: getattr(value, "stem", ""),
)
def test_the_ladder_on_the_first_practice_maps(path, expected):
    """Two maps give a rough score, so some files may get either of two or three marks."""
    assert mark.mark_for(np.mean(task.score_file(path, range(2), task.STEPS))) in expected


def test_the_nearest_snare_rule_stays_below_b_even_with_the_true_map():
    scores = [grid.score(nearest_snare(grid)) for grid in map(task.draw_map, range(4))]
    assert np.mean(scores) < mark.LADDER["B"]
