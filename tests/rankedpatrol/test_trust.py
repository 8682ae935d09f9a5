"""The lift, closed locations, hot spots and the backtest."""

import itertools
from pathlib import Path

import gymnasium as gym
import numpy as np
import pandas as pd
import pytest

from benchmarks.analyst import _optimum
from rankedpatrol import import_park, plan
from rankedpatrol.analyst.planning import lift as lifting
from rankedpatrol.analyst.planning.backtest import Backtest, Estimate
from rankedpatrol_env import Park
from rankedpatrol_env.oracle.budget import Budget

HOT = Path(__file__).parents[1] / "data/cases/hot-cell-never-patrolled"


@pytest.mark.parametrize("seed", range(12))
def test_the_lift_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    density = rng.integers(0, 3, (3, 6)) * (rng.random((3, 6)) < 0.6) / 8
    curves = np.c_[np.zeros(6), np.sort(rng.integers(0, 8, (6, 2)))] / 8
    patrols = np.array(list(itertools.product(range(3), repeat=6)))
    patrols = patrols[np.array([0, 1, 3])[patrols].sum(axis=1) <= 7]
    values = curves[np.arange(6), patrols] @ np.vstack([density, np.ones(6)]).T
    start = rng.integers(len(patrols))
    best = max(map(tuple, values[(values >= values[start]).all(axis=1)]))
    lifted = lifting.lift(
        patrols[start], [curves], density, Budget(np.array([0, 1, 3]), 7), np.ones(6, bool)
    )
    assert tuple(values[(patrols == lifted).all(axis=1)][0]) == best


@pytest.mark.parametrize("movable", [5000, 300])
def test_a_large_park_is_lifted_the_same_way_every_time(monkeypatch, movable):
    monkeypatch.setattr(lifting, "MOVABLE", movable)
    task = _optimum("RankedPatrolField-v0", n_locations=500, budget=150, lam=0.5)
    first, [curves], density, budget, _ = task
    lifted = lifting.lift(*task)
    before, after = (
        np.vstack([density, np.ones(500)]) @ curves[range(500), p] for p in (first, lifted)
    )
    assert (after >= before - 1e-9).all()
    assert (after / before).max() > 1.01
    assert budget.costs[lifted].sum() <= budget.capacity
    assert lifting.lift(*task).tolist() == lifted.tolist()


def test_a_hot_cell_gets_spare_budget_or_is_named():
    park = import_park(HOT / "survey.csv", "pangolin,duiker", effort_levels=[0, 1]).park
    lifted, papers = (plan(park, HOT / "log.csv", budget=3, lift=lift) for lift in (True, False))
    assert (lifted.table["effort"].tolist(), papers.table["effort"].tolist()) == (
        [1, 1, 1],
        [1, 0, 1],
    )
    assert (lifted.lift["after"] >= lifted.lift["before"]).all()
    assert lifted.lift["before"][1] == pytest.approx(papers.benefit["duiker"])
    assert (len(lifted.hot_spots), papers.lift) == (0, None)
    [(name, _, visits, finds, why)] = papers.hot_spots.to_numpy()
    assert (name, visits, finds, "--lam" in why) == ("B", 20, 20, True)


@pytest.mark.parametrize(
    "text", ["B\n", "location\nB\n", "why,site\nflood,b\n", "closed this month\nB\n"]
)
def test_closed_locations_give_their_effort_to_others(tmp_path, text):
    park = import_park(HOT / "survey.csv", "duiker", effort_levels=[0, 1]).park
    (tmp_path / "closed.csv").write_text(text)
    for closed in (tmp_path / "closed.csv", ["B"]):
        result = plan(park, HOT / "log.csv", budget=2, closed=closed)
        assert result.table["effort"].tolist() == [1, 0, 1]
        assert result.hot_spots["why"].tolist() == ["closed"]
    assert plan(park, budget=3, closed=["B"], agent="random").table["effort"][1] == 0
    with pytest.raises(ValueError, match="not a location"):
        plan(park, budget=2, closed=["B", "Q"])


@pytest.mark.parametrize(
    "text",
    [
        "A,\nB,\nC,flooded\n",
        "location,reason\nA,fire\nB\nC,D\n",
        "A, B, C",
        "A;B;C\n\nA\n",
        "Closed in May\n\nid,cell\n1,A\n2,B\n3,C\n",
    ],
)
def test_no_row_of_a_closed_list_is_passed_over(tmp_path, text):
    park, closed = Park([[1, 1, 1, 1]], None, [0, 1], locations=list("ABCD")), tmp_path / "c.txt"
    closed.write_text(text)
    assert plan(park, budget=4, closed=closed).table["effort"].tolist() == [0, 0, 0, 1]
    closed.write_text(text.replace("B", "Bb"))
    with pytest.raises(ValueError, match="'Bb' is not a location"):
        plan(park, budget=4, closed=closed)
    closed.write_text("\n")
    with pytest.raises(ValueError, match="it is empty"):
        plan(park, budget=4, closed=closed)
    closed.write_text("A,Bb")
    assert "not a location: 'Bb'" in plan(park, budget=4, closed=closed).cautions[0]


@pytest.fixture(scope="module")
def history():
    env = gym.make("RankedPatrolField-v0", n_locations=800, budget=6400).unwrapped
    env.reset(seed=0)
    rng, rows = np.random.default_rng(0), []
    for t in range(12):
        obs = env.step(rng.choice(5, 800, p=[0.4, 0.2, 0.2, 0.1, 0.1]))[0]
        visit = {"location": env.park.locations, "effort": env.park.effort_levels[obs["levels"]]}
        rows.append(pd.DataFrame(visit | {"round": t, "snares": obs["snares"]}))
    return env.park, pd.concat(rows, ignore_index=True).query("effort > 0")


def test_a_backtest_finds_real_skill(history):
    tested = plan(*history, budget=9, lift=False).backtest
    assert (tested.verdict, tested.rounds, tested.agrees) == ("better", 11, True)
    assert tested.finds == history[1].query("round > 0")["snares"].sum()
    assert tested.auc.model.value > tested.auc.effort_alone.value > 0.6


@pytest.mark.parametrize("within", [["round"], ["round", "effort"]])
@pytest.mark.parametrize("seed", range(3))
def test_shuffled_finds_are_no_better_than_effort_alone(history, within, seed):
    park, log = history
    shuffled = log.groupby(within)["snares"].transform(np.random.default_rng(seed).permutation)
    assert (
        plan(park, log.assign(snares=shuffled), budget=9, lift=False).backtest.verdict
        == "no better"
    )


def test_effort_that_is_finer_than_the_levels_is_no_skill():
    rng, effort = np.random.default_rng(0), np.tile(np.repeat([0.02, 1.4], 50), 15)
    log = pd.DataFrame(
        {"round": np.repeat(range(15), 100), "site": np.tile(range(100), 15), "effort": effort}
    )
    log["snares"] = (rng.random(1500) < 1 - np.exp(-0.3 * effort)).astype(int)
    park = Park(np.ones((1, 100)), effort_levels=[0, 1, 2], locations=range(100))
    assert plan(park, log, budget=9, lift=False).backtest.verdict == "no better"


def test_too_few_finds_cannot_tell(history):
    park, log = history
    for short in (
        None,
        log.query("round < 1"),
        log.assign(snares=log["snares"] * (log.index % 20 == 0)),
    ):
        assert "cannot tell" in plan(park, short, budget=9, lift=False).backtest.in_words()


def test_names_stay_text_on_the_page(cli):
    name = "</script><img src=x>"
    Park([[1, 2]], groups=[name], locations=[name, "b"]).save("park.json")
    cli("plan", "park.json", "--budget", 1)
    assert "<img" not in Path("next.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("predicted", "observed", "agrees"),
    [(2900, (3000, 2950, 3050), True), (2800, (3000, 2950, 3050), False), (7, (10, 5, 17), True)],
)
def test_a_small_miss_in_a_long_log_is_no_disagreement(predicted, observed, agrees):
    bands = (("All", predicted, Estimate(*observed)),)
    assert Backtest("better", 30, 90_000, 3000, bands=bands).agrees == agrees
