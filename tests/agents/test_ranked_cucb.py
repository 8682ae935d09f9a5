import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize(("t", "epsilon"), [(1, 1), (8, 1 / 2), (27, 1 / 3), (1000, 1 / 10)])
def test_priority_is_phased_in_with_the_cube_root_of_the_round(t, epsilon):
    """Equation 13, with p = (2, −2), c = (1, 3) and λ = 1/4."""
    problem = Problem.from_park(Park(np.eye(2)), budget=1, lam=0.25, location_weights=[1, 3])
    agent = agents.make("ranked-cucb", problem)
    for _ in range(t - 1):
        agent.observe({"levels": [5, 5], "snares": [0, 1]}, 0.0)
    agent.act({})
    weights, _ = agent.planned_with
    priority = 1.5 * (1 - epsilon)
    assert weights == pytest.approx([0.25 + priority, 0.75 - priority])
