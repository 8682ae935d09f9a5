import numpy as np
import pytest

from examples.instructors.lesson_code import lesson_path, solution_path


def test_the_lessons_three_lines_are_the_environments_round(run_script):
    lesson = run_script(lesson_path(1))
    assert lesson.pictures == 3
    assert lesson.objective == pytest.approx(lesson.env.step(lesson.action)[4]["objective"])


def test_the_answers_to_the_questions(run_script):
    found = run_script(solution_path(1))
    assert found.objectives["even"] > found.objectives["by hand"]
    rewards = [found.env.step(found.by_hand)[1] for _ in range(450)]
    assert np.std(rewards) == pytest.approx(found.deviation, rel=0.1)
