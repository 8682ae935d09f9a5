"""What all the lessons and solutions have in common."""

import re

import jupytext
import pytest
from nbclient import NotebookClient

from docs.builder.pages import lessons
from examples.instructors.lesson_code import EXAMPLES, solution_path

LESSONS = sorted(EXAMPLES.glob("[0-9]*.py"))


def markdown(path):
    return "\n".join(c.source for c in jupytext.read(path).cells if c.cell_type == "markdown")


def test_the_syllabus_lists_every_lesson_once():
    assert sorted(lessons()) == LESSONS


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_its_parts_and_each_exercise_a_solution(lesson):
    text = markdown(lesson)
    headings = re.findall(r"^## (.*)", text, re.MULTILINE)
    assert headings[:2] + headings[-2:] == ["Aims", "The idea", "What to notice", "Exercises"]
    assert "$$" in text
    exercises = re.findall(r"^(\d)\. ", text.partition("## Exercises")[2], re.MULTILINE)
    solutions = markdown(solution_path(int(lesson.name[:2])))
    assert len(exercises) >= 3
    assert re.findall(r"^## (\d)\. ", solutions, re.MULTILINE) == exercises


def test_a_comparison_shows_itself_in_a_notebook(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    compare = "import rankedpatrol\nresults = rankedpatrol.compare(['lizard'], seeds=2, horizon=5)"
    notebook = jupytext.reads(f"# %%\n{compare}\nresults\n# %%\nresults.plot()", "py")
    NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [output for cell in notebook.cells for output in cell.outputs]
    shown = [kind for output in outputs for kind in output.get("data", [])]
    assert (shown.count("image/png"), shown.count("text/html")) == (1, 1)
