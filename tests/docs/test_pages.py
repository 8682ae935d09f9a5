"""The Markdown pages: their snippets, and what they promise. `make docs` checks their links."""

import inspect
import re
import shlex
import textwrap

import gymnasium as gym
import numpy as np
import pytest
import stable_baselines3 as sb3
import typer.main
from PIL import Image

import rankedpatrol
from agents.registry import AGENTS
from docs.builder.pages import ROOT, markdown_pages
from rankedpatrol.cli import app
from rankedpatrol.loading.literals import join_call
from rankedpatrol_env import RankedPatrolEnv
from rankedpatrol_env.simulation import dynamics

PAGES = markdown_pages()
SECTIONS = [
    "What it is for", "Actions", "Observations", "Reward", "Episode end", "Arguments",
    "Reference scores",
]  # fmt: skip


def snippets(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def test_every_page_is_on_the_site():
    written = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.md")]
    left_out = {name_of(page) for page in set(written) - set(PAGES) if "_build" not in page.parts}
    assert left_out == {"examples/instructors/README.md"}


# test_guides.py follows the guides, whose snippets are files to save.
@pytest.mark.parametrize(
    "page", [page for page in PAGES if snippets(page) and page.parent.name != "guides"], ids=name_of
)
def test_the_snippets_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {"__name__": "__main__"}
    for snippet in snippets(page):
        exec(compile(textwrap.dedent(snippet), str(page), "exec"), names)
    assert len(names) > 2


def test_every_command_that_is_shown_has_those_flags():
    commands, checked = typer.main.get_command(app).commands, 0
    for page in PAGES:
        text = page.read_text("utf-8").replace("\\\n", " ")
        for line in re.findall(r"^[ $]*rankedpatrol (.*)", text, re.MULTILINE):
            name, *words = shlex.split(line)
            known = {flag for parameter in commands[name].params for flag in parameter.opts}
            assert {w.partition("=")[0] for w in words if w.startswith("--")} <= known, line
            checked += 1
    assert checked > 20


def test_every_environment_has_a_page_of_the_same_shape(our_ids):
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = dict(re.findall(r"^\| \[`(RankedPatrol\S+)`\]\((.+?)\)", readme, re.MULTILINE))
    assert set(pages) == set(our_ids)
    shared = inspect.signature(RankedPatrolEnv).parameters.keys()
    for env_id, name in pages.items():
        text = (ROOT / name).read_text("utf-8")
        assert text.startswith(f"# {env_id}\n")
        assert re.findall(r"^## (.*)", text, re.MULTILINE) == SECTIONS
        with Image.open((ROOT / name).parent / re.search(r"\((\S+\.gif)\)", text)[1]) as gif:
            assert gif.n_frames > 5
        arguments = inspect.signature(type(gym.make(env_id).unwrapped)).parameters.keys()
        own = arguments if env_id == "RankedPatrol-v0" else arguments - shared
        table = text.partition("## Arguments")[2].partition("## Reference")[0]
        if "8x8" not in env_id:  # It has the small map's arguments.
            assert [one for one in own if f"`{one}`" not in table] == [], env_id


def test_the_manual_shows_the_round_that_runs():
    source = inspect.getsource(dynamics.play_round)
    assert source in (ROOT / "docs/model.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("algorithms", "takes"),
    [
        (["PPO", "A2C"], ["RankedPatrol-v0", "RankedPatrolContinuous-v0", "RankedPatrolGrid-v0"]),
        (["SAC", "TD3", "DDPG"], ["RankedPatrolContinuous-v0"]),
        (["DQN"], ["RankedPatrolGrid-v0"]),
    ],
)
def test_stable_baselines3_runs_where_the_manual_says(algorithms, takes):
    assert f"| {', '.join(algorithms)} |" in (ROOT / "docs/rl.md").read_text("utf-8")
    small = {"PPO": {"n_steps": 4, "batch_size": 4}, "A2C": {}}
    for name in algorithms:
        options = small.get(name, {"buffer_size": 10, "learning_starts": 2})
        for env_id in ("RankedPatrol-v0", "RankedPatrolContinuous-v0", "RankedPatrolGrid-v0"):
            policy = "MultiInputPolicy" if env_id == "RankedPatrol-v0" else "MlpPolicy"
            arguments = policy, gym.make(env_id)
            if env_id in takes:
                assert getattr(sb3, name)(*arguments, **options).learn(4).num_timesteps >= 4
            else:
                with pytest.raises(AssertionError, match="action spaces"):
                    getattr(sb3, name)(*arguments, **options)


def test_the_manuals_fair_patrol_is_fair():
    [snippet] = [
        one for one in snippets(ROOT / "docs/environments/patrol.md") if "fair_patrol" in one
    ]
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


@pytest.fixture(scope="module")
def skills():
    return rankedpatrol.compare(suite="skills-v0")


def table_rows(page, cells):
    text = (ROOT / page).read_text("utf-8").replace("`", "").replace("−", "-")
    lines = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("| ")]
    rows = [[cell.strip() for cell in line] for line in lines]
    return [row for row in rows if len(row) == cells]


@pytest.mark.parametrize(("page", "width"), [("README.md", 10), ("docs/agents.md", 11)])
def test_the_learning_scores_that_are_shown_are_the_stored_ones(page, width, skills):
    table = [[row[0], *row[-9:]] for row in table_rows(page, width) if "trainings" not in row[0]]
    [_, _, *scenarios], *rows = table
    means = skills.summary.set_index(["agent", "scenario"])["learning_score"]
    labels = {f"{name}, tuned": join_call(name, one.tuned or {}) for name, one in AGENTS.items()}
    labels["field-patrol, forgetting"] = "field-patrol(discount=0.99)"
    for shown, mean, *cells in rows:
        agent = labels.get(shown, shown)
        expected = [means[agent].mean(), *means[agent][scenarios]]
        assert np.array([mean.split()[0], *cells], float) == pytest.approx(expected, abs=0.0051)
    assert len(rows) > 3


def test_each_scenario_needs_its_skill_by_as_much_as_the_manual_says(skills):
    means = skills.summary.set_index(["agent", "scenario"])["learning_score"].to_dict()
    _, *rows = table_rows("docs/skills.md", 6)
    for scenario, _, _, without, with_skill, shown in rows:
        gain = means[with_skill, scenario] - means[without, scenario]
        assert gain == pytest.approx(float(shown.split()[0]), abs=0.0051)
        assert gain >= 0.3
    assert len(rows) == 8
