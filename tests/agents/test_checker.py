import numpy as np
import pytest

from agents import check_agent


class Idle:
    def __init__(self, problem, seed=None):
        self.n = problem.n_locations

    def act(self, obs):
        self.asked = np.zeros(self.n, int)
        return self.asked

    def observe(self, obs, reward):
        pass


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"__init__": lambda self, problem: None}, r"__init__\(self, problem, seed=None\)"),
        ({"observe": lambda self, obs: None}, r"observe\(self, obs, reward\)"),
        ({"act": lambda self, obs: None}, "`return` missing"),
        ({"act": lambda self, obs: [0.5] * self.n}, "fraction"),
        ({"act": lambda self, obs: [0] * 25}, "with 7 locations"),
        ({"act": lambda self, obs: 1 / 0}, "round 1.*ZeroDivisionError"),
        ({"act": lambda self, obs: np.random.default_rng().integers(2, size=self.n)}, "same seed"),
        ({"observe": lambda self, obs, reward: self.asked}, "without act"),
    ],
)
def test_says_what_to_mend(changes, advice):
    with pytest.raises(ValueError, match=advice):
        check_agent(type("Faulty", (Idle,), changes))


def test_going_over_budget_is_only_a_warning():
    with pytest.warns(UserWarning, match="20 of 20 patrols were over budget"):
        check_agent(type("Eager", (Idle,), {"act": lambda self, obs: [4] * self.n}))
