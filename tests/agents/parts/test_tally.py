import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem


def test_a_discount_by_hand():
    """Level 1 has a find and then a miss. Level 2 then has a miss and a find."""
    problem = Problem.from_park(Park([[1]], None, [0, 1, 2]))
    agent = agents.make("cucb", problem, discount=0.5)
    agent.warm_start([[1], [1], [2], [2]], [[1], [0], [0], [1]])
    tally = agent.tally
    assert tally.visits.tolist() == [[0, 1 / 8 + 1 / 4, 1 / 2 + 1]]
    assert tally.finds.tolist() == [[0, 1 / 8, 1]]
    assert (tally.rounds, tally.memory) == (4, 2)
    # Level 1 has faded to 3/8 of a visit, and the missing 5/8 count as finds.
    assert tally.means() == pytest.approx(np.array([[1, 1 / 8 + 5 / 8, 2 / 3]]))
