import numpy as np
import pytest
from scipy import stats

from benchmarks import coverage
from rankedpatrol.experiments import statistics


@pytest.mark.parametrize("shared", [0, 1, 20])
@pytest.mark.parametrize("seeds", [4, 10])
def test_a_suites_interval_covers_however_alike_its_scenarios_are(monkeypatch, shared, seeds):
    monkeypatch.setattr(coverage, "SAMPLES", 1500)
    noise = np.random.default_rng(0).normal(size=(6, 50_000))
    assert coverage.of_interquartile_means(shared * noise[0] + noise[1:], seeds) > 0.94


def test_four_seeds_of_a_suite_give_a_useful_interval():
    """The mean of 20 known-variance normals would have a half-width of 1.96 / √20 = 0.44."""
    samples = np.random.default_rng(0).normal(size=(300, 5, 4))
    middle, _, high = np.array([statistics.interquartile_mean(one) for one in samples]).T
    assert np.median(high - middle) < 1.2


def test_a_suite_with_missing_or_constant_scores_has_an_interval():
    values = np.random.default_rng(0).normal(size=(5, 6))
    values[0], values[1], values[2, 0] = np.nan, 1, np.nan
    middle, low, high = statistics.interquartile_mean(values)
    assert low < middle < high
    assert statistics.interquartile_mean(np.ones((5, 4))).tolist() == [1, 1, 1]


def test_there_is_no_score_unless_optimal_beats_random():
    """A planner that is not exact can do worse than Random."""
    scores = statistics.score(np.full(3, 4.0), np.full(3, 10.0), np.array([2.0, 10, 12]))
    assert scores == pytest.approx([0.75, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize("mean", [0, 10])
def test_the_interval_of_three_uncorrelated_scenarios_by_hand(mean):
    """They count as 3 / 2 independent scenarios, so 4 − 2 / 1.5 of the four seeds are kept.

    The middle half holds 6 values, and the seeds' summed deviations are 3, −1, −1 and −1.
    """
    values = mean + np.array([[1.0, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    kept = 8 / 3
    squares = 12 * (kept / 6) ** 2 * 4 / 3
    half = stats.t.ppf(0.975, kept - 1) * np.sqrt(squares / (kept * (kept - 1)))
    assert statistics.interquartile_mean(values) == pytest.approx([mean, mean - half, mean + half])


def test_a_seed_with_no_score_adds_no_certainty():
    values = np.random.default_rng(0).normal(size=(5, 6))
    padded = np.column_stack([values, np.full(5, np.nan)])
    assert statistics.interquartile_mean(padded) == pytest.approx(
        statistics.interquartile_mean(values)
    )


def test_each_scenario_counts_equally_where_some_values_are_undefined():
    values = np.array([[1, 2, 3, 6, np.nan], [10, np.nan, 20, np.nan, np.nan], [np.nan] * 5])
    by_seed = statistics.over_scenarios(values)
    assert by_seed[:4] == pytest.approx([(1 + 5) / 2, (2 + 15) / 2, (3 + 25) / 2, (6 + 15) / 2])
    assert np.isnan(by_seed[4])
    assert statistics.mean(by_seed) == pytest.approx((3 + 15) / 2)
