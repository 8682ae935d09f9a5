import gymnasium as gym
import numpy as np
import pandas as pd
import pytest

from rankedpatrol import plan
from rankedpatrol.analyst.planning.backtest import Backtest, Estimate
from rankedpatrol_env import Park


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


@pytest.mark.slow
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


@pytest.mark.parametrize(
    ("predicted", "observed", "agrees"),
    [(2900, (3000, 2950, 3050), True), (2800, (3000, 2950, 3050), False), (7, (10, 5, 17), True)],
)
def test_a_small_miss_in_a_long_log_is_no_disagreement(predicted, observed, agrees):
    bands = (("All", predicted, Estimate(*observed)),)
    assert Backtest("better", 30, 90_000, 3000, bands=bands).agrees == agrees
