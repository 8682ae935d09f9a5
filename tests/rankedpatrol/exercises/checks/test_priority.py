import numpy as np
import pytest

DOMINATES = "(one >= other).all() and (one > other).any()"
MISTAKES = [
    ("priority", "sign is wrong", "first - second", "second - first"),
    ("priority", "locations is left out", "n_locations * ", ""),
    ("priority", "factor 2", "np.mean(gaps)", "np.mean(gaps) / 2"),
    ("priority", "size of each gap", "first - second", "abs(first - second)"),
    ("priority", "It returned", "np.mean(gaps)", "np.sum(gaps) / 6"),
    ("pareto_frontier", "seeks less", "dominates(rival, point)", "dominates(point, rival)"),
    ("pareto_frontier", "that are dominated", "not any", "any"),
    ("pareto_frontier", "ties in one aim", DOMINATES, "(one > other).all()"),
    ("pareto_frontier", "dominate itself", DOMINATES, "(one >= other).all()"),
    ("pareto_frontier", "each other", "(one > other).any()", "not np.shares_memory(one, other)"),
]


@pytest.mark.parametrize(("name", "words", "old", "new"), MISTAKES)
def test_a_mistake_is_named(rejects, name, words, old, new):
    rejects(3, name, words, (old, new))


def test_answers_that_are_written_otherwise_are_right(accepts):
    def priority(benefits, n_locations):
        k = len(benefits)
        return 2 * n_locations / k / (k - 1) * (k - 1 - 2 * np.arange(k)) @ benefits

    def pareto_frontier(points):
        gaps = points[:, None] - points
        return ~((gaps.min(axis=2) >= 0) & (gaps.sum(axis=2) > 0)).any(axis=0)

    accepts(priority)
    accepts(pareto_frontier)
