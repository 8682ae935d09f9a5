"""The lessons, and every Python snippet and link in the README and the docs."""

import dataclasses
import inspect
import io
import re
import textwrap
from pathlib import Path

import gymnasium as gym
import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from nbclient import NotebookClient

from benchmarks import lessons
from rankedpatrol_env.envs import dynamics

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "examples").glob("[0-9]*.py"))
# In full these take minutes. `python -m benchmarks.gridworld` trains their learners in full.
SHORTER = {
    "09": {"SEEDS": 2, "EPISODES": 100},
    "10": {"REINFORCE_STEPS": 10_000, "SMALL_STEPS": 6_000, "LARGE_STEPS": 6_000},
}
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
    lessons.run(lesson, **SHORTER.get(lesson.name[:2], {}))
    assert drawn
    assert "## Exercises" in jupytext.read(lesson).cells[-1].source


def test_the_lesson_on_planning_finds_the_exact_optimum():
    lesson, env = lessons.definitions(LESSONS[7]), gym.make("RankedPatrolGrid-v0", lam=0.5)
    model, exact = lesson.read_model(env), env.unwrapped.optimal_q(0.9)
    assert lesson.value_iteration(model, 0.9)[-1] == pytest.approx(exact, abs=1e-7)
    best = lesson.policy_iteration(model, 0.9)[-1]
    values = lesson.policy_evaluation(model, np.eye(5)[best], 0.9)
    assert values == pytest.approx(exact.max(axis=1), abs=1e-6)
    shares = lesson.share_of_time_snared(env, model, best)
    assert -200 * shares @ env.unwrapped.weights == pytest.approx(env.unwrapped.evaluate(best))
    assert round(shares[3], 2) == 0.94


def test_the_lessons_q_learning_reaches_its_target():
    lesson, env = lessons.definitions(LESSONS[8]), gym.make("RankedPatrolGrid-v0")
    q = lesson.train(lesson.q_learning, env, 0, lesson.EPISODES)[-1]
    assert env.unwrapped.score(q.argmax(axis=1)) >= 0.95


def test_every_learner_of_the_lessons_solves_a_corridor(monkeypatch):
    """The ranger should walk to the one site and stay there. Random actions score 0."""
    corridor = {"desc": ["H..1"], "risks": [0.2]}
    spec = dataclasses.replace(gym.spec("RankedPatrolGrid-v0"), id="Corridor-v0", kwargs=corridor)
    monkeypatch.setitem(gym.registry, spec.id, spec)
    env, (tables, networks) = gym.make(spec.id), map(lessons.definitions, LESSONS[8:10])
    scores = {
        name: env.unwrapped.score(tables.train(method, env, 0, 100)[-1].argmax(axis=1))
        for name, method in tables.METHODS.items()
    }
    curves = {
        "Q-learning again": networks.q_learning(spec.id, 20_000, 0),
        "REINFORCE": networks.reinforce(spec.id, 100_000, 0),
        "DQN": networks.train(networks.new_dqn(spec.id, 0), 20_000),
        "PPO": networks.train(networks.new_ppo(spec.id, 0), 20_000),
    }
    scores |= {name: curve[-1][1] for name, curve in curves.items()}
    assert min(scores.values()) > 0.9, scores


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
