import gymnasium as gym
import numpy as np
import pytest
from scipy import stats


def drawn(**arguments):
    return gym.make("RankedPatrol-v0", park="camps", **arguments).unwrapped.park


@pytest.mark.parametrize(("n", "camps"), [(1, 1), (15, 1), (16, 2), (25, 3)])
def test_one_location_in_eight_has_a_camp(n, camps):
    assert (drawn(n_locations=n).detection[:, -1] > 0.2).sum() == camps


def test_the_curves_are_drawn_as_stated():
    x, curves = (
        np.linspace(0, 1, 201),
        drawn(n_locations=2000, effort_levels=201, budget=0).detection,
    )
    heights = curves[:, 1] / (1 - np.exp(-5 * x[1]))
    at_camp = curves > 0.2
    assert curves[~at_camp] == pytest.approx(np.outer(heights, 1 - np.exp(-5 * x))[~at_camp])
    camps = at_camp[:, -1]
    assert (curves == curves[:, -1:])[at_camp].all()
    for values, low, high in (
        (heights, 0.05, 0.2),
        (curves[camps, -1], 0.7, 0.95),
        (x[at_camp[camps].argmax(axis=1)] - 0.0025, 0.55, 0.95),
    ):
        assert stats.kstest(values, stats.uniform(low, high - low).cdf).pvalue > 0.01


def test_the_lipschitz_bound_is_one_over_the_smallest_step():
    assert drawn(effort_levels=[0, 4, 4.5, 8]).lipschitz == 2
