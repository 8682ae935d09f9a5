"""What all the lessons and solutions have in common."""

import ast
import inspect
import re

import jupytext
import pytest
from nbclient import NotebookClient

from docs.builder.pages import lessons
from examples.instructors.lesson_code import EXAMPLES, solution_path
from rankedpatrol.exercises import loading
from rankedpatrol.exercises.checking import judge
from rankedpatrol.exercises.checks import by_exercise

LESSONS = sorted(EXAMPLES.glob("[0-9]*.py"))
EXERCISES = {name: path for path in LESSONS for name in loading.checked_names(loading.read(path))}
GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma "
    "tau phi chi psi omega ell Gamma Delta Lambda Sigma Phi Psi Omega"
)
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def markdown(path):
    return "\n".join(c.source for c in jupytext.read(path).cells if c.cell_type == "markdown")


def solution_of(lesson):
    return solution_path(int(lesson.name[:2]))


def definition(path, name):
    [node] = [one.node for one in loading.read(path) if name in one.sets]
    return node


def letters(text):
    """The Latin and Greek letters in a text's maths."""
    maths = " ".join(re.findall(r"\$\$?([^$]+)\$", text.replace("$$", "$")))
    maths = re.sub(r"\\(?:text|mathbb|mathrm|operatorname)\{[^}]*\}", " ", maths)
    found = re.findall(r"\\([A-Za-z]+)|([A-Za-z])", maths)
    return {latin or name for name, latin in found if latin or name in GREEK.split()}


def test_the_syllabus_lists_every_lesson_in_the_order_of_their_numbers():
    assert lessons() == LESSONS
    assert [int(path.name[:2]) for path in LESSONS] == list(range(1, 15))


@each_lesson
def test_a_lesson_has_its_parts_and_each_question_an_answer(lesson):
    text = markdown(lesson)
    headings = re.findall(r"^## (.*)", text, re.MULTILINE)
    assert text.startswith(f"# {int(lesson.name[:2])}. ")
    assert headings[:2] == ["Aims", "The idea"]
    assert headings[-3:] == ["What to notice", "Exercises", "Questions"]
    assert f"`rankedpatrol check examples/{lesson.name}`" in text
    assert "\nimport numpy as np" in lesson.read_text("utf-8")
    assert 2 <= list(EXERCISES.values()).count(lesson) <= 3
    questions = re.findall(r"^(\d)\. ", text.partition("## Questions")[2], re.MULTILINE)
    answers = re.findall(r"^## Question (\d)\. ", markdown(solution_of(lesson)), re.MULTILINE)
    assert answers == questions != []


@each_lesson
def test_a_lesson_uses_only_the_letters_of_the_notation(lesson):
    rows = re.findall(r"^\| ([^|]+)", (EXAMPLES / "notation.md").read_text("utf-8"), re.MULTILINE)
    assert letters(markdown(lesson)) - letters(" ".join(rows)) <= {"e"}  # Euler's number.


def test_each_check_has_one_exercise():
    names = [name for path in LESSONS for name in loading.checked_names(loading.read(path))]
    assert sorted(names) == sorted(by_exercise())


@pytest.mark.parametrize("name", EXERCISES)
def test_an_empty_body_fails_and_the_solution_passes(name, monkeypatch):
    lesson, solution = EXERCISES[name], solution_of(EXERCISES[name])
    monkeypatch.syspath_prepend(solution.parent)
    empty, solved = (loading.load(loading.read(path), name, path) for path in (lesson, solution))
    assert empty.__doc__
    assert inspect.signature(empty) == inspect.signature(solved)
    assert judge(name, empty).status == "not written yet"
    assert [str(v) for seed in range(5) if not (v := judge(name, solved, seed))] == []


@pytest.mark.parametrize("name", EXERCISES)
def test_a_copied_result_fails(name, monkeypatch):
    solution, results = solution_of(EXERCISES[name]), []
    monkeypatch.syspath_prepend(solution.parent)
    solved = loading.load(loading.read(solution), name, solution)

    def recorded(*arguments):
        results.append(solved(*arguments))
        return results[-1]

    assert judge(name, recorded, seed=0)
    copied = iter(results)
    assert judge(name, lambda *_: next(copied), seed=1).status == "wrong"


@pytest.mark.parametrize("name", EXERCISES)
def test_no_check_holds_a_formula_of_the_solution(name):
    def formulas(tree):
        """Each calculation of some size, with its variables' names taken out."""
        for node in ast.walk(tree):
            parts = list(ast.walk(node)) if isinstance(node, ast.BinOp) else []
            if sum(isinstance(part, ast.BinOp) for part in parts) >= 3:
                yield re.sub(r"(?<![.\w])[A-Za-z_]\w*", "x", ast.unparse(node))

    check = ast.parse(inspect.getsource(inspect.getmodule(by_exercise()[name])))
    solved = definition(solution_of(EXERCISES[name]), name)
    assert set(formulas(solved)) & set(formulas(check)) == set()


def test_a_comparison_and_a_verdict_show_themselves_once_in_a_notebook(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    cells = [
        "from rankedpatrol import compare\n(results := compare(['lizard'], seeds=2, horizon=5))",
        "results.plot()",
        "from rankedpatrol.exercises import check\n"
        "def play_episode(env, policy):\n    state = env.reset()\n"
        "    return env.step(policy(state))\n"
        "check(play_episode)",
    ]
    notebook = jupytext.reads("".join(f"# %%\n{cell}\n" for cell in cells), "py")
    NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [output for cell in notebook.cells for output in cell.outputs]
    shown = [kind for output in outputs for kind in output.get("data", [])]
    assert (shown.count("image/png"), shown.count("text/html")) == (1, 1)
    [verdict] = notebook.cells[-1].outputs
    assert verdict.text.startswith("play_episode: wrong. It takes the result of `reset`")
    assert "line 4: return env.step(policy(state))" in verdict.text
