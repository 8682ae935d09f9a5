import dataclasses

import numpy as np
import pandas as pd
import pytest

from benchmarks import efforts
from rankedpatrol import plan
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.planning.estimates import Estimates
from rankedpatrol_env import Park, Problem

CELLS, ROUNDS = 120, 36
PARK = Park(np.ones((1, CELLS)), effort_levels=[0, 1, 2, 4, 8], locations=range(CELLS))
KM = np.random.default_rng(1).uniform(0.03, 1.4, CELLS)


def same_trails(hazard):
    """Each round walks `KM` in each cell. `hazard` is a function of the km and the round."""
    t, cell = np.divmod(np.arange(ROUNDS * CELLS), CELLS)
    found = np.random.default_rng(0).random(len(t)) < 1 - np.exp(-hazard(KM[cell], t))
    return PatrolLog(ROUNDS, CELLS, t, cell, np.ones_like(t), found, KM[cell], False)


def fitted(log, park=PARK, discount=1.0):
    estimates = Estimates(Problem.from_park(park, budget=9, horizon=1), log, discount)
    estimates.fit(log.n_rounds)
    return estimates


def chance_of(estimates, km):
    return estimates.at(np.arange(CELLS), np.full(CELLS, km))[0]


def test_cells_that_a_trail_clips_are_as_risky_as_those_that_it_crosses():
    log = same_trails(lambda km, t: 0.3 * km)
    rows = {"round": log.round, "cell": log.location, "km": log.effort, "snares": log.found * 1}
    chance = plan(PARK, pd.DataFrame(rows), budget=9).table["chance_at_full_effort"]
    assert chance[KM < 0.3].mean() == pytest.approx(chance[KM > 1.1].mean(), rel=0.1)
    assert chance.mean() == pytest.approx(1 - np.exp(-0.3 * 8), abs=0.1)


@pytest.mark.parametrize("power", [1, 0.6])
@pytest.mark.parametrize("km", [0.2, 0.7, 1.3])
def test_the_curve_of_effort_is_learnt_from_the_efforts_as_walked(power, km):
    estimates = fitted(same_trails(lambda km, t: 0.3 * km**power))
    assert chance_of(estimates, km).mean() == pytest.approx(1 - np.exp(-0.3 * km**power), rel=0.15)


def test_other_levels_give_the_same_estimates():
    log = same_trails(lambda km, t: 0.3 * km)
    finer = dataclasses.replace(PARK, effort_levels=[0, 0.25, 0.5, 1])
    assert chance_of(fitted(log, finer), 1) == pytest.approx(chance_of(fitted(log), 1), abs=0.003)


def test_a_discount_forgets_old_rounds():
    log = same_trails(lambda km, t: km * np.where(t < 18, 0.6, 0.1))
    recent = chance_of(fitted(log, discount=0.7), 1).mean()
    assert recent == pytest.approx(1 - np.exp(-0.1), abs=0.03)
    assert chance_of(fitted(log), 1).mean() == pytest.approx(1 - np.exp([-0.6, -0.1]).mean(), 0.1)


def test_a_fit_knows_nothing_of_later_rounds():
    log = same_trails(lambda km, t: 0.3 * km)
    other = dataclasses.replace(log, found=log.found | (log.round >= 10))
    fits = [Estimates(Problem.from_park(PARK, budget=9, horizon=1), one) for one in (log, other)]
    for fit in fits:
        fit.fit(10)
    assert chance_of(fits[0], 1).tolist() == chance_of(fits[1], 1).tolist()


def test_draws_have_the_stated_mean_and_deviation():
    estimates = fitted(same_trails(lambda km, t: 0.3 * km))
    visits = np.arange(5), np.array([0.1, 0.5, 1, 3, 8])
    draws, (mean, sd) = np.array(list(estimates.draws(*visits, 2000))), estimates.at(*visits)
    assert draws.mean(axis=0) == pytest.approx(mean, rel=0.03)
    assert draws.std(axis=0) == pytest.approx(sd, rel=0.1)


def test_nine_in_ten_intervals_hold_the_truth_on_a_log_of_walks():
    held = [efforts.coverage(seed, efforts.Setting(side=30, rounds=12)) for seed in range(4)]
    assert 0.85 < np.mean([one.all_cells for one in held]) < 0.97
