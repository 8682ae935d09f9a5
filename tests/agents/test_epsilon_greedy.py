import numpy as np
import pytest
from scipy import stats

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize(("options", "epsilon"), [({}, 0.1), ({"epsilon": 0.6}, 0.6)])
def test_it_explores_in_a_share_epsilon_of_the_rounds(options, epsilon):
    """Γ = (1.5, −0.5), so the best patrol is (1, 0). A random patrol spends the whole budget."""
    problem = Problem.from_park(Park(np.eye(2), None, [0, 1]), budget=2, lam=0.5)
    agent = agents.make("epsilon-greedy", problem, 0, **options)
    patrols = [agent.act({}).tolist() for _ in range(2000)]
    assert patrols.count([1, 0]) + patrols.count([1, 1]) == 2000
    assert stats.binomtest(patrols.count([1, 1]), 2000, epsilon).pvalue > 0.001
