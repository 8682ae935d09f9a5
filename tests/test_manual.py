"""The lessons, and every Python snippet and link in the README and the docs."""

import inspect
import re
import textwrap
from pathlib import Path

import gymnasium as gym
import jupytext
import numpy as np
import pytest
from nbclient import NotebookClient

from rankedpatrol_env.envs import dynamics

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "examples").glob("[0-9]*.py"))
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("examples/**/*.md")),
]


def snippets(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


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


def test_the_manual_and_lesson_1_show_the_round_that_runs():
    source = inspect.getsource(dynamics.play_round)
    assert source in (ROOT / "docs/environments.md").read_text("utf-8")
    assert any(source in cell.source for cell in jupytext.read(LESSONS[0]).cells)


def test_the_manuals_fair_patrol_is_fair():
    [snippet] = [one for one in snippets(ROOT / "docs/environments.md") if "fair_patrol" in one]
    env = gym.make("RankedPatrolField-v0")
    env.reset(seed=0)
    exec(snippet, names := {"env": env})
    problem, rng = env.unwrapped.problem, np.random.default_rng(0)
    efforts = problem.effort_levels[[names["fair_patrol"](problem, rng) for _ in range(300)]]
    assert efforts.sum(axis=1).max() <= problem.budget
    assert efforts.mean(axis=0).reshape(5, -1).mean(axis=1) == pytest.approx([0.3] * 5, rel=0.05)
    assert set(efforts.flat) == {0, 1, 2, 4, 8}


def test_every_training_recipe_records_episode_returns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("rankedpatrol.compare", lambda *_, **__: None)
    names, recipes = {}, [one for one in snippets(ROOT / "docs/rl.md") if ".learn(" in one]
    for recipe in recipes:
        exec(recipe, names)
        assert names["model"].ep_info_buffer, recipe
    assert len(recipes) == 3
