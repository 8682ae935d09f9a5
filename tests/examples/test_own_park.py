from benchmarks.lessons import lesson_14
from examples.instructors.lesson_code import lesson_path, solution_path


def test_the_lesson_supports_its_conclusions(run_script):
    lesson = run_script(lesson_path(14))
    assert lesson.pictures == 1
    assert [claim for claim, holds in lesson_14.claims(lesson).items() if not holds] == []


def test_the_answers_to_the_questions(run_script):
    found = run_script(solution_path(14))
    assert found.change.loc["Twin Pools", "effort"] > 0  # The most elephants, and few pangolins.
    moved = found.long["effort"] - found.last["effort"]
    assert moved[moved != 0].to_dict() == {"Baobab": 2, "Old Mill": -2}
    assert "Did you mean 'Old Mill'" in found.errors[0]
    assert "no effort" in found.errors[1]
