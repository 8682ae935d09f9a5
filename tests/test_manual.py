"""The lessons, and every Python snippet and link in the README and the docs."""

import io
import re
import runpy
import textwrap
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "examples").glob("0*.py"))
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("examples/**/*.md")),
]


def snippets(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_draws(lesson, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    drawn = []
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))  # As on Windows.
    monkeypatch.setattr(plt, "show", lambda: (drawn.append(plt.gcf().canvas.draw()), plt.close()))
    runpy.run_path(str(lesson), run_name="__main__")
    assert drawn
    assert "## Exercises" in jupytext.read(lesson).cells[-1].source


def test_a_lesson_runs_as_a_notebook(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = jupytext.read(LESSONS[5])
    cell = "rankedpatrol.compare(['lizard'], seeds=2, horizon=5)"
    notebook.cells += jupytext.reads(
        f"# %%\nresults = {cell}\nresults\n# %%\nresults.plot()", "py"
    ).cells
    NotebookClient(notebook, kernel_name="python3").execute(cwd=ROOT / "examples")
    shown = [
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", [])
        for kind in out.get("data", [])
    ]
    assert (shown.count("image/png"), shown.count("text/html")) == (2, 1)


@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda path: path.stem)
def test_the_snippets_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {"__name__": "__main__"}
    for snippet in snippets(page):
        exec(compile(textwrap.dedent(snippet), str(page), "exec"), names)
    assert len(names) > 2


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    ]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
