import numpy as np
import pytest

from rankedpatrol.analyst.patrols import levels


def test_the_nearest_level_is_above_zero_and_the_lower_in_a_tie():
    efforts = np.array([0.01, 1.5, 1.51, 3, 3.01, 90])
    assert levels.nearest(efforts, np.array([0.0, 1, 2, 4])).tolist() == [1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize(
    ("long_visits", "short_visits", "on_record"),
    [(20, 5000, True), (19, 5000, False), (5, 95, True), (4, 96, False), (1, 3, True)],
)
def test_a_record_is_twenty_visits_or_a_twentieth_of_the_log(long_visits, short_visits, on_record):
    efforts = np.repeat([5.5, 1.0], [long_visits, short_visits])
    assert levels.are_on_record(efforts, np.array([1, 4, 8])).tolist() == [True, on_record, False]


@pytest.mark.parametrize(
    ("efforts", "suggested"),
    [
        (np.linspace(0.01, 2, 500), [0, 0.5, 1, 1.5, 2]),
        (np.linspace(10, 2000, 500), [0, 500, 1000, 1500, 2000]),
        (np.append(np.linspace(0.01, 2, 500), 300), [0, 0.5, 1, 1.5, 2]),
        (np.full(80, 0.1), [0, 0.1]),
        (np.repeat([1, 2, 4, 8.0], [50, 50, 50, 1]), [0, 1, 2, 4]),
        (np.zeros(0), [0]),
    ],
)
def test_suggested_levels_are_round_and_reach_the_usual_long_visit(efforts, suggested):
    assert levels.suggested(efforts) == suggested


@pytest.mark.parametrize("seed", range(20))
def test_suggested_levels_are_always_on_record(seed):
    rng = np.random.default_rng(seed)
    efforts = rng.lognormal(rng.uniform(-5, 8), rng.uniform(0.01, 3), rng.integers(1, 300))
    above_zero = np.array(levels.suggested(efforts)[1:])
    assert 1 <= len(above_zero) <= 5
    assert levels.are_on_record(efforts, above_zero).all()
