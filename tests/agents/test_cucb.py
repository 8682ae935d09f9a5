import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize("radius", [1, 0.5])
def test_the_weights_and_the_index_by_hand(radius):
    """Γ = (1.5, −0.5). After 100 rounds, only the arms with 90 visits have a bound below 1."""
    problem = Problem.from_park(Park(np.eye(2), None, [0, 1, 2]), budget=3, lam=0.5)
    agent = agents.make("cucb", problem, radius=radius)
    agent.warm_start([[1, 2]] * 90 + [[2, 0]] * 10, [[1, 0]] * 9 + [[0, 0]] * 81 + [[1, 0]] * 10)
    agent.act({})
    weights, index = agent.planned_with
    bonus = radius * np.sqrt(3 * np.log(101) / (2 * 90))
    assert weights.tolist() == [1.5, -0.5]
    assert index[:, 1:] == pytest.approx(np.array([[0.1 + bonus, 1], [1, bonus]]))
