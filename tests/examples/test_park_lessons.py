"""Lessons 1 to 7."""

import pytest

from examples.instructors.lesson_code import lesson_path


@pytest.mark.parametrize("number", range(1, 8))
def test_a_lesson_runs_and_draws(number, run_script):
    assert run_script(lesson_path(number)).pictures
