import numpy as np
import pytest

from rankedpatrol_env import Park, Problem


def test_the_defaults():
    problem = Problem.from_park(Park(np.eye(2)))
    assert (problem.budget, problem.horizon, problem.lam) == (5, 500, 0.5)


def test_with_no_curves_a_chance_may_rise_to_1_in_the_smallest_step_of_effort():
    assert Problem.from_park(Park([[1]], None, [0, 2, 2.5, 6])).lipschitz == 1 / 0.5


def test_a_group_may_have_a_weight_of_zero_but_not_less():
    park = Park(np.eye(2))
    assert Problem.from_park(park, group_weights=[1, 0]).priority_weights.tolist() == [2, 0]
    with pytest.raises(ValueError, match="must not be negative"):
        Problem.from_park(park, group_weights=[1, -0.1])
