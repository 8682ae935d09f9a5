import numpy as np
import pytest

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
