import numpy as np
import pytest
from scipy import optimize

MISTAKES = [
    ("lagrangian_bound", "greatest bound", ".min()", ".max()"),
    ("lagrangian_bound", "leaves out the refund", " + prices * budget * rounds", ""),
    ("lagrangian_bound", "one round's budget", " * rounds", ""),
    ("lagrangian_bound", "subtracts the refund", "+ prices", "- prices"),
    ("lagrangian_bound", "mean over the locations", ".sum(", ".mean("),
    ("whittle_index", "rewards alone", "return low", "return r[state, 1] - r[state, 0]"),
    ("whittle_index", "discount is lost", "gamma * ", ""),
    ("whittle_index", "search ends at", "q[state, 1] > q[state, 0]", "q[state, 1] < q[state, 0]"),
    (
        "whittle_index",
        "It returned",
        "r - [0, price]",
        "r - np.outer(np.eye(4)[state], [0, price])",
    ),
]


@pytest.mark.parametrize(("name", "words", "old", "new"), MISTAKES)
def test_a_mistake_is_named(rejects, name, words, old, new):
    rejects(13, name, words, (old, new))


def test_answers_that_are_written_otherwise_are_right(accepts):
    def lagrangian_bound(own_values, prices, budget, rounds):
        return min(sum(own_values[k]) + price * budget * rounds for k, price in enumerate(prices))

    def whittle_index(p, r, state, gamma):
        def gain_from_patrolling(subsidy):
            q = np.zeros_like(r)
            for _ in range(40):
                q = r + np.array([subsidy, 0]) + gamma * p @ q.max(axis=1)
            return q[state, 1] - q[state, 0]

        return optimize.brentq(gain_from_patrolling, 0, 10)

    accepts(lagrangian_bound)
    accepts(whittle_index)
