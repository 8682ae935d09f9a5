import numpy as np
import pytest
from scipy import optimize, stats

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize("radius", [0.5, 2])
def test_the_square_of_the_radius_multiplies_the_divergence_allowed(radius):
    """Γ = (1.5, −0.5). In 40 visits, one location has 10 finds and the other none."""
    problem = Problem.from_park(Park(np.eye(2), None, [0, 1]), budget=2, lam=0.5)
    agent = agents.make("kl-cucb", problem, radius=radius)
    agent.warm_start([[1, 1]] * 40, [[1, 0]] * 10 + [[0, 0]] * 30)
    assert agent.act({}).tolist() == [1, 0]
    weights, index = agent.planned_with
    allowed = radius**2 * np.log(41) / 40
    bound = optimize.brentq(lambda q: stats.entropy([0.25, 0.75], [q, 1 - q]) - allowed, 0.25, 0.99)
    assert weights.tolist() == [1.5, -0.5]
    assert index[:, 1] == pytest.approx([bound, 1 - np.exp(-allowed)])
