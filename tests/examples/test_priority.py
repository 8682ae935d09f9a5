import pytest

from examples.instructors.lesson_code import lesson_path, solution_path


def test_the_lesson_runs_and_draws(run_script):
    assert run_script(lesson_path(3), SEEDS=2, ROUNDS=20).pictures == 2


def test_the_answers_to_the_questions(run_script):
    found = run_script(solution_path(3), SEEDS=4)
    assert found.spent[5] == pytest.approx(5)
    assert found.spent[20] == pytest.approx((found.weights > 0).sum())
    assert found.weighted["benefit_elephant"].mean() > found.usual["benefit_elephant"].mean()
