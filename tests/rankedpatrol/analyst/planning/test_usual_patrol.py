import collections

import numpy as np
import pytest

from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.planning.usual_patrol import usual_patrol

OPEN = np.ones(3, bool)


def log_of(*visits):
    """Each visit is a round, a location and an effort."""
    t, location, effort = map(np.array, zip(*visits, strict=True))
    return PatrolLog(t.max() + 1, 3, t, location, np.ones_like(t), t < 0, effort * 1.0, False)


def frequencies(usual):
    found = collections.Counter()
    for location, effort, frequency in zip(*usual[:3], strict=True):
        found[location, effort] += frequency
    return dict(found)


LOG = log_of((0, 0, 1), (0, 1, 3), (1, 0, 2), (1, 2, 2))  # Each round has an effort of 4.


@pytest.mark.parametrize(
    ("budget", "expected"),
    [
        (4, {(0, 1): 0.5, (1, 3): 0.5, (0, 2): 0.5, (2, 2): 0.5}),
        (2, {(0, 1): 0.25, (1, 3): 0.25, (0, 2): 0.25, (2, 2): 0.25}),
        (8, {(0, 3): 1, (1, 3): 1, (2, 2): 1}),
        (6, {(0, 1): 0.25, (0, 2): 0.25, (0, 3): 0.5, (1, 3): 0.75, (2, 2): 0.75}),
        (16, {(0, 6): 1, (1, 6): 1, (2, 4): 1}),
    ],
)
def test_the_budget_pays_for_a_share_of_a_round_or_for_several(budget, expected):
    usual = usual_patrol(LOG, OPEN, budget)
    assert frequencies(usual) == pytest.approx(expected)
    assert usual.rounds == budget / 4


@pytest.mark.parametrize("seed", range(10))
def test_the_usual_patrol_spends_the_whole_budget(seed):
    rng = np.random.default_rng(seed)
    visits = [
        (t, i, rng.uniform(0.1, 3)) for t in range(20) for i in range(3) if rng.random() < 0.6
    ]
    budget = 10 ** rng.uniform(-1, 3)
    usual = usual_patrol(log_of(*visits), OPEN, budget)
    assert usual.effort @ usual.frequency == pytest.approx(budget)


def test_the_effort_of_a_closed_location_goes_to_the_other_visits():
    usual = usual_patrol(LOG, np.array([False, True, True]), 2.5)
    assert frequencies(usual) == pytest.approx({(1, 3): 0.5, (2, 2): 0.5})


def test_a_round_with_no_patrol_is_not_a_usual_round():
    assert usual_patrol(log_of((0, 0, 2), (9, 1, 2)), OPEN, 2).rounds == 1


def test_there_is_none_without_a_visit_or_a_budget():
    assert usual_patrol(PatrolLog.empty(3), OPEN, 4) is None
    assert usual_patrol(LOG, ~OPEN, 4) is None
    assert usual_patrol(LOG, OPEN, 0) is None
