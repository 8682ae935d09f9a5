import numpy as np
import pytest
from scipy import stats

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize(("radius", "factor"), [(1, 1), (0.5, 4)])
def test_the_index_is_a_draw_from_the_beta_posterior(radius, factor):
    """Each location has 2 finds in 5 visits at level 1, and no visit at level 2."""
    n = 2000
    problem = Problem.from_park(Park(np.ones((1, n)), None, [0, 1, 2]))
    agent = agents.make("thompson", problem, 0, radius=radius)
    agent.warm_start(np.ones((5, n), int), np.outer([1, 1, 0, 0, 0], np.ones(n, int)))
    agent.act({})
    _, draws = agent.planned_with
    assert stats.kstest(draws[:, 1], stats.beta(3 * factor, 4 * factor).cdf).pvalue > 0.001
    assert stats.kstest(draws[:, 2], stats.beta(factor, factor).cdf).pvalue > 0.001


def test_a_location_with_a_negative_weight_is_never_patrolled():
    """Γ = (1.5, −0.5), and the budget would cover both locations."""
    problem = Problem.from_park(Park(np.eye(2), None, [0, 1]), budget=2, lam=0.5)
    agent = agents.make("thompson", problem, 0)
    assert [agent.act({}).tolist() for _ in range(10)] == [[1, 0]] * 10
