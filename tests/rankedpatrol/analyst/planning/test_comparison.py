import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import efforts
from rankedpatrol import plan
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import warnings_of

# The snares are at A and B, and the pangolins at C.
CURVES = [[0, 0.5, 0.6], [0, 0.3, 0.4], [0, 0.1, 0.15]]
PARK = Park([[0, 1, 9], [5, 4, 1]], CURVES, [0, 1, 2], ["pangolin", "hog"], list("ABC"))


def rounds_of(count=40, **km):
    """Each round walks these km. The finds are as frequent as the curves say."""
    rows = []
    for site, effort in km.items():
        chance = np.interp(effort, [0, 1, 2], CURVES["ABC".index(site)])
        found = np.diff(np.floor(chance * np.arange(count + 1) + 1e-9)).astype(int)
        rows += [(t, site, effort, found[t]) for t in range(count)]
    return pd.DataFrame(rows, columns=["round", "site", "km", "snares"])


def values(contrast):
    return pytest.approx([estimate.value for estimate in contrast])


def test_both_patrols_are_judged_on_known_curves_as_by_hand():
    result = plan(PARK, rounds_of(A=1.5, B=0.5), budget=2, lam=0, agent="optimal")
    compared = result.comparison
    assert result.table["effort"].tolist() == [0, 0, 2]
    assert values(compared.finds) == [0.15, 0.55 + 0.15, -0.55]
    assert values(compared.benefit["pangolin"]) == [0.135, 0.015, 0.12]
    assert values(compared.benefit["hog"]) == [0.015, 0.335, -0.32]
    assert compared.rounds == 1
    assert "expects fewer finds than the usual patrol: 0.150 against 0.700." in warnings_of(result)


@pytest.mark.slow
@pytest.mark.parametrize("agent", ["optimal", "field-patrol", "bayes-patrol"])
def test_the_lam_that_is_advised_is_the_least_that_expects_as_many_finds(agent):
    def compared(lam):
        log = rounds_of(A=2, B=1, C=1)
        return plan(PARK, log, budget=2, lam=lam, agent=agent, horizon=1).comparison

    lam = compared(0).lam_for_as_many
    assert f"With lam={lam:g} it would expect" in compared(0).verdict
    assert not compared(lam).finds.is_less
    assert compared(lam - 0.1).finds.is_less
    assert compared(lam).lam_for_as_many is None


def test_no_lam_is_promised_where_the_levels_are_to_blame():
    park = dataclasses.replace(PARK, detection=None, effort_levels=[0, 3])
    compared = plan(park, rounds_of(A=1, B=1), budget=2).comparison
    assert compared.lam_for_as_many is None
    assert "No λ changes that" in compared.verdict
    assert "pangolin, the first group, gets less benefit" in compared.verdict


@pytest.mark.parametrize(("budget", "spent"), [(0.5, 0), (60, 6)])
def test_a_budget_that_the_levels_cannot_spend_is_named_in_the_verdict(budget, spent):
    verdict = plan(PARK, rounds_of(A=1, B=1), budget=budget).comparison.verdict
    assert f"spends only {spent} of the budget of {budget}, and the usual patrol all" in verdict
    assert "from 1 to 2, or nothing" in verdict


def test_a_verdict_from_a_log_with_no_finds_is_called_a_guess():
    log = rounds_of(A=1, B=1)
    assert "has no finds" in plan(PARK, log.assign(snares=0), budget=2).comparison.verdict
    verdict = plan(PARK, log, budget=2).comparison.verdict
    assert "has no finds" not in verdict
    assert "spends only" not in verdict


def test_a_plan_that_is_the_usual_patrol_differs_by_nothing():
    result = plan(PARK, rounds_of(A=2, B=2, C=2), budget=6, lam=1)
    finds = result.comparison.finds
    assert tuple(finds.gain) == pytest.approx((0, 0, 0), abs=1e-9)
    assert finds.plan.low < 0.6 + 0.4 + 0.15 < finds.plan.high
    assert "as many finds" in result.comparison.verdict
    assert "usual patrol" not in warnings_of(result)


@pytest.mark.parametrize("agent", ["field-patrol", "ranked-cucb", "lizard", "random"])
def test_the_plans_side_is_the_sum_of_its_table(agent):
    result = plan(PARK, rounds_of(A=1.7, B=0.4, C=0.9), budget=3, lam=0, agent=agent)
    finds = result.table["chance"].sum()
    assert result.comparison.finds.plan.value == pytest.approx(finds, abs=2e-4)
    benefit = {group: row.plan.value for group, row in result.comparison.benefit.items()}
    assert benefit == pytest.approx(result.benefit)


def test_the_usual_patrol_keeps_out_of_closed_locations_too():
    log = rounds_of(A=1, B=1)
    compared = plan(PARK, log, budget=1, lam=1, agent="optimal", closed=["A"]).comparison
    assert values(compared.finds) == [0.3, 0.3, 0]


def test_with_no_log_there_is_no_comparison():
    assert plan(PARK, budget=2).comparison is None


def test_the_intervals_hold_the_truth_of_a_simulated_park():
    world = efforts.World(0, efforts.Setting(side=12, posts=3, find_rate=0.4))
    log = world.log()
    result = plan(world.park, log, budget=log["effort"].sum() / 24)
    visited = pd.Index(world.park.locations).get_indexer(log["location"])
    usual = world.chance(visited, log["effort"].to_numpy()).sum() / 24
    planned = world.chance(np.arange(144), result.table["effort"].to_numpy()).sum()
    truths = planned, usual, planned - usual
    for estimate, truth in zip(result.comparison.finds, truths, strict=True):
        assert estimate.low < truth < estimate.high
        assert estimate.high - estimate.low < planned


def test_the_comparison_is_the_first_table_in_the_terminal_and_on_the_page(cli):
    dataclasses.replace(PARK, groups=["<b>x</b>", "hog"]).save("park.json")
    rounds_of(A=1, B=1).to_csv("log.csv", index=False)
    printed = cli("plan", "park.json", "--log", "log.csv", "--budget", 2, "--lam", 0)
    assert printed.index("beside the usual patrol") < printed.index("chance")
    assert "With --lam " in " ".join(printed.split())
    page = Path("next.html").read_text(encoding="utf-8")
    assert page.index("usual patrol") < page.index("<h2>Map")
    assert page.count("expects fewer finds") == 1
    assert "<b>x" not in page
