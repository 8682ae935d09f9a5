import json
from pathlib import Path

import gymnasium as gym
import numpy as np
import pandas as pd
import pytest

from agents import BayesPatrol, FieldPatrol
from rankedpatrol import plan
from rankedpatrol_env import Park, Problem
from tests.rankedpatrol.analyst.helpers import told

PARK = Park(
    [[5, 1, 2], [1, 4, 2]],
    effort_levels=[0, 1, 2, 4],
    locations=["007", "=Gate", "River"],
    coordinates=[[34.1, -18.5], [34.2, -18.6], [np.nan] * 2],
    coordinate_unit="degrees",
)
HEADER = "date,location,effort,snares\n"


@pytest.fixture
def planned(tmp_path):
    def planned(rows, **options):
        (tmp_path / "log.csv").write_text(HEADER + rows)
        return plan(PARK, tmp_path / "log.csv", budget=5, **options)

    return planned


@pytest.mark.parametrize(
    ("options", "learner"), [({}, FieldPatrol), ({"agent": "bayes-patrol"}, BayesPatrol)]
)
def test_a_log_on_the_levels_gives_the_agents_own_patrol_and_estimates(planned, options, learner):
    result = planned(
        "2025-01-09,river,2,NA\n"
        "2025-01-02,7,1,0\n2 Jan 2025,007,1,3\n"  # One visit of 2 hours, with one find.
        "2025-01-09,'=Gate,1,1\n"
        "2025-01-16,River,4,0\n",
        lift=False,
        **options,
    )
    agent = learner(Problem.from_park(PARK, budget=5, horizon=100))
    agent.warm_start([[2, 0, 0], [0, 1, 2], [0, 0, 3]], [[1, 0, 0], [0, 1, 0], [0, 0, 0]])
    levels = agent.act({})
    chances = agent.posterior()[0][[0, 1, 2], levels]
    assert result.table["effort"].tolist() == PARK.effort_levels[levels].tolist()
    assert result.table["chance"].tolist() == chances.round(4).tolist()
    assert list(result.benefit.values()) == pytest.approx(PARK.density @ chances)
    assert "7 as 007" in told(result)
    assert "3 rounds, 4 visits" in told(result)
    assert result.trade_offs["expected_snares"].is_monotonic_increasing
    assert result.trade_offs["priority"].is_monotonic_decreasing


def test_an_agent_that_takes_only_levels_is_given_the_nearest_above_zero(planned):
    rows = "1,007,2,1\n2,River,3,0\n2,=Gate,0.1,1\n3,River,9,0\n"  # 3 is a tie, and counts as 2.
    result = planned(rows, agent="bayes-patrol", lift=False)
    agent = BayesPatrol(Problem.from_park(PARK, budget=5, horizon=100))
    agent.warm_start([[2, 0, 0], [0, 1, 2], [0, 0, 3]], [[1, 0, 0], [0, 1, 0], [0, 0, 0]])
    assert result.table["effort"].tolist() == PARK.effort_levels[agent.act({})].tolist()
    assert "2 efforts lie between levels" in told(result)
    assert "1 efforts, up to 9" in told(result)
    as_walked = planned(rows).table["chance_at_full_effort"]
    assert result.table["chance_at_full_effort"].equals(as_walked)


def test_day_or_month_first_is_asked_only_when_it_matters(planned):
    rows = "01/02/2025,007,1,0\n{},River,4,1\n"
    assert planned(rows.format("01/03/2025")).table.equals(planned(rows.format("13/02/2025")).table)
    with pytest.raises(ValueError, match=r"row 2, column 'date'.*date_order="):
        planned(rows.format("02/01/2025"))
    forgetful = {"agent": "bayes-patrol(discount=0.5)"}
    tables = [
        planned(rows.format("02/01/2025"), date_order=o, **forgetful).table
        for o in ("day-first", "month-first")
    ]
    assert tables[1].equals(
        planned(rows.format("2025-02-13").replace("01/02/2025", "2025-01-02"), **forgetful).table
    )
    assert not tables[0].equals(tables[1])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,007,1,0\n1,River,0,2\n", "log.csv, row 3, column 'snares'.*no effort"),
        ("1,Rivre,1,0\n", "row 2, column 'location'.*Did you mean 'River'"),
        ("1,007,-1,0\n", "row 2, column 'effort'.*negative"),
        ("1,007,1,some\n", "row 2, column 'snares'.*not a number"),
        ("2025-02-30,007,1,0\n", "row 2, column 'date'.*not a date"),
        ("13/01/2025,007,1,0\n01/13/2025,007,1,0\n", "write all one way"),
        ("2025-01-01,007,1,0\n5,007,1,0\n", "row 3.*not a date"),
    ],
)
def test_bad_logs_name_the_file_row_and_column(planned, rows, cause):
    with pytest.raises(ValueError, match=cause):
        planned(rows)


def test_an_empty_log_plans_the_first_round(planned):
    assert planned("").table.equals(plan(PARK, budget=5).table)


def test_the_same_log_and_seed_give_the_same_plan(planned):
    efforts = [
        tuple(planned("1,007,1,0\n", agent="random", seed=s).table["effort"])
        for s in [0, 0, 1, 2, 3]
    ]
    assert efforts[0] == efforts[1]
    assert len(set(efforts)) > 1


def test_the_command_writes_a_table_a_map_and_geojson(cli):
    PARK.save("park.json")
    Path("log.csv").write_text(HEADER + "1,007,1,1\n")
    words = ["plan", "park.json", "--log", "log.csv", "--budget", 5]
    assert "What λ trades" in cli(*words, "--geojson", "next.geojson")
    table = pd.read_csv("next.csv", dtype={"location": str})
    assert table.columns[:2].tolist() == ["location", "effort"]
    assert table["location"].tolist() == ["007", "'=Gate", "River"]
    assert 0 < table["effort"].sum() <= 5
    assert Path("next.png").read_bytes().startswith(b"\x89PNG")
    features = json.loads(Path("next.geojson").read_text())["features"]
    assert features[1]["geometry"]["coordinates"] == [34.2, -18.6]
    assert (features[1]["properties"]["location"], features[2]["geometry"]) == ("=Gate", None)
    assert "is an input" in cli(*words, "--out", "log.csv", code=2)
    Park([[1, 1, 1]]).save("flat.json")
    assert "degrees" in cli("plan", "flat.json", "--budget", 1, "--out", "x.geojson", code=2)


@pytest.mark.slow
def test_plans_get_better_as_the_log_grows(cli, monkeypatch):
    monkeypatch.setattr(
        "rankedpatrol.analyst.planning.outputs.picture.as_picture", lambda plan, suffix: (b"", [])
    )
    env = gym.make("RankedPatrol-v0", effort_levels=[0, 1, 2, 4, 8], budget=40, lam=0.8)
    env.reset(seed=0)
    truth, log, regrets = env.unwrapped.park, Path("log.csv"), []
    Park(truth.density, None, truth.effort_levels, coordinates=truth.coordinates).save("park.json")
    log.write_text(HEADER)
    for t in range(80):
        if t % 4 == 0:  # Each plan is walked four times.
            cli("plan", "park.json", "--log", log, "--budget", 40, "--lam", 0.8)
        table = pd.read_csv("next.csv")
        obs, *_, info = env.step(np.searchsorted(truth.effort_levels, table["effort"]))
        assert not info["projected"]
        regrets.append(info["regret"])
        rows = table.assign(date=t, snares=obs["snares"])[HEADER.strip().split(",")]
        rows[rows["effort"] > 0].to_csv(log, mode="a", header=False, index=False)
    assert np.mean(regrets[-20:]) < 0.7 * np.mean(regrets[:10])


@pytest.mark.parametrize("agent", ["field-patrol", "bayes-patrol"])
@pytest.mark.parametrize("levels", [[0, 1, 5, 20, 100], [0, 1, 2, 4, 8], [0, 1, 1000], range(101)])
@pytest.mark.parametrize("finds", [0, 20, 50])
def test_no_estimate_contradicts_a_long_record(agent, levels, finds):
    rows = [(t, site, 1, int(t < finds)) for t in range(50) for site in "ABC"]
    log = pd.DataFrame(rows, columns=["round", "site", "hours", "snares"])
    park = Park([[3, 2, 1]], effort_levels=list(levels), locations=list("ABC"))
    table = plan(park, log, budget=3, agent=agent, horizon=1).table.query("effort > 0")
    if finds:
        assert table["effort"].tolist() == [1, 1, 1]
    at_one = table.query("effort == 1")["chance"].to_numpy()
    assert at_one == pytest.approx(finds / 50, abs=0.14 if finds == 20 else 0.04)  # Two errors.
    assert (table["chance_at_full_effort"] >= table["chance"]).all()


def test_a_lone_group_is_told_that_its_density_sets_no_weight():
    alone = plan(Park([[9, 1]]), budget=1)
    assert alone.table["weight"].tolist() == [0.5, 0.5]
    assert "no ranking to follow" in told(alone)
    assert "no ranking to follow" not in told(plan(Park([[9, 1], [1, 9]]), budget=1))
