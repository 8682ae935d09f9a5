import functools

import numpy as np
import pytest

MISTAKES = [
    ("solve_values", "discount is lost", "gamma * ", ""),
    ("solve_values", "discount of 0.9", "gamma * ", "0.9 * "),
    ("solve_values", "should subtract", "- gamma", "+ gamma"),
    (
        "solve_values",
        "averages the actions evenly",
        "p_pi =",
        "policy = 0 * policy + 1 / 3; p_pi =",
    ),
    ("solve_values", "It returned", "gamma * p_pi", "gamma * p_pi.T"),
    ("value_iteration", "discount is lost", "gamma * ", ""),
    ("value_iteration", "discount of 0.9", "gamma * ", "0.9 * "),
    ("value_iteration", "first reward too", "r + gamma * (p @ values)", "gamma * (r + p @ values)"),
    ("value_iteration", "averages over the actions", "q.max(axis=1)", "q.mean(axis=1)"),
    ("value_iteration", "stops too soon", "while True", "for sweep in range(30)"),
    ("value_iteration", "rewards are negative", "abs(values - earlier)", "(values - earlier)"),
    ("value_iteration", "rewards are negative", "q.max(axis=1)", "q.max(axis=1, initial=0)"),
    ("backward_induction", "It returned", ".max(axis=1)", ".max(axis=1, initial=0)"),
    ("value_iteration", "not a best one", "q.argmax(axis=1)", "q.argmin(axis=1)"),
    ("value_iteration", "return 2 things", ", q.argmax(axis=1)", ""),
    ("backward_induction", "one step too few", "range(steps)", "range(1, steps)"),
    ("backward_induction", "one step too many", "range(steps)", "range(steps + 1)"),
    ("backward_induction", "It discounts", "p @ values", "0.9 * p @ values"),
]


@pytest.mark.parametrize(("name", "words", "old", "new"), MISTAKES)
def test_a_mistake_is_named(rejects, name, words, old, new):
    last_sweep = [("< 1e-9", "< 1e-9 or sweep == 29")] if "sweep" in new else []
    rejects(6, name, words, (old, new), *last_sweep)


def test_answers_that_are_written_otherwise_are_right(accepts):
    def solve_values(p, r, policy, gamma):
        moves = (policy[..., None] * p).sum(axis=1)
        return list(np.linalg.inv(np.eye(len(r)) - gamma * moves) @ np.diag(policy @ r.T))

    def value_iteration(p, r, gamma):
        values = np.full(len(r), 3.0)
        for _ in range(600):
            for s in range(len(r)):  # In place.
                values[s] = max(r[s] + gamma * p[s] @ values)
        q = (r + gamma * p @ values).round(4)
        return [values, [np.flatnonzero(row >= row.max() - 1e-3)[-1] for row in q]]

    def backward_induction(p, r, steps):
        @functools.cache
        def value(s, left):
            later = [value(t, left - 1) for t in range(len(r))] if left > 1 else [0] * len(r)
            return max(r[s] + p[s] @ later)

        return [value(s, steps) for s in range(len(r))]

    for function in (solve_values, value_iteration, backward_induction):
        accepts(function)
