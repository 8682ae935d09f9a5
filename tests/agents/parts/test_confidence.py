import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem

RADIUS = np.sqrt(np.log(10) / 2)  # Of an arm with at most one visit.


def agent_on(effort_levels):
    park = Park([[1]], None, effort_levels, lipschitz=0.1)
    return agents.make("ranked-cucb", Problem.from_park(park))


def test_zero_effort_finds_nothing_even_before_it_is_tried():
    """The bounds of the other levels rise from it, by L for each unit of effort."""
    assert agent_on([0, 1, 3]).ucb()[0] == pytest.approx(RADIUS + np.array([0, 0.1, 0.3]))


def test_a_lowest_level_above_zero_is_an_arm_like_any_other():
    assert agent_on([1, 2, 4]).ucb()[0] == pytest.approx([1 + RADIUS] * 3)


def test_the_greatest_effort_bounds_every_level_below_it():
    agent = agent_on([1, 2, 4])
    agent.warm_start([[2]] * 4, [[1], [0], [0], [0]])
    assert agent.ucb()[0] == pytest.approx([0.25 + RADIUS / 2] * 3)
