import jupytext
import pytest

from examples.instructors.lesson_code import lesson_path

Q_LEARNING = """state, _ = env.reset()
    while True:
        action = epsilon_greedy(q, state, epsilon, rng)
        after, reward, terminated, truncated, _ = env.step(action)
        target = reward + DISCOUNT * (not terminated) * max(q[after])
        q[state, action] += alpha * (target - q[state, action])
        if terminated or truncated:
            return q
        state = after"""


@pytest.fixture(params=[".py", ".ipynb"])
def lesson_with(request, tmp_path):
    """Lesson 8 with its first exercise filled in. Running the lesson itself would raise."""

    def write(discount):
        text = lesson_path(8).read_text("utf-8").replace("SEEDS = 5", "SEEDS = 1 / 0")
        text = text.replace("# Your code here.", Q_LEARNING.replace("DISCOUNT", discount), 1)
        jupytext.write(jupytext.reads(text, "py"), path := tmp_path / f"mine{request.param}")
        return path

    return write


def test_each_exercise_of_a_lesson_gets_a_verdict(cli, lesson_with):
    path = lesson_with("gamma")
    assert cli("check", path, code=1).splitlines() == [
        "q_learning: right.",
        "double_q_learning: not written yet.",
        "1 of 2 right.",
    ]
    assert cli("check", path, "q_learning") == "q_learning: right.\n1 of 1 right.\n"


def test_a_mistake_is_named_and_a_seed_repeats_it(cli, lesson_with):
    words = "check", lesson_with("GAMMA"), "--seed", 4
    assert "wrong. It uses the lesson's discount" in cli(*words, code=1)
    assert cli(*words, code=1) == cli(*words, code=1)


def test_an_error_is_shown_with_its_line(cli, lesson_with):
    assert "target = reward + gama * (not" in cli("check", lesson_with("gama"), code=1)


def test_a_file_of_bare_functions_is_checked_by_their_names(cli, tmp_path):
    (tmp_path / "my_gaps.py").write_text("from itertools import combinations as pairs")
    (tmp_path / "mine.py").write_text(
        "import numpy as np\nfrom my_gaps import pairs\nbenefits = [1, 2]\n"
        "def priority(b, n):\n    return n * np.mean([x - y for x, y in pairs(b, 2)])"
    )
    assert cli("check", "mine.py") == "priority: right.\n1 of 1 right.\n"


def test_bad_input_is_refused(cli, tmp_path):
    (tmp_path / "empty.py").touch()
    assert "no function with the name of an exercise" in cli("check", "empty.py", code=2)
    assert "Did you mean 'q_learning'" in cli("check", lesson_path(8), "qlearning", code=2)
    assert "no function called priority" in cli("check", lesson_path(8), "priority", code=2)
    assert "gone.py: No such file" in cli("check", "gone.py", code=2)
