import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize("name", ["lizard-as-released", "naive-rank-as-released"])
def test_the_radius_by_hand(name):
    """|Γ_i| √(3 ln T / 2(n + 1)), with Γ = (1.5, −0.5) and T = 100."""
    problem = Problem.from_park(Park(np.eye(2), None, [0, 1]), horizon=100, lam=0.5)
    agent = agents.make(name, problem)
    agent.warm_start([[1, 0]] * 3, [[0, 0]] * 3)
    untried = np.sqrt(1.5 * np.log(100))
    assert agent.radius() == pytest.approx(untried * np.array([[1.5, 1.5 / 2], [0.5 / 2, 0.5]]))
