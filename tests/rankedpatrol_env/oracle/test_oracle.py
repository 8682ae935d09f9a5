import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rankedpatrol_env import solve
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.projection import project

LEVELS = st.sampled_from(
    [
        [0, 0.1, 0.2, 0.3],
        [0, 0.25, 0.5, 0.75, 1],
        [0, 1, 2, 4, 8],
        [0.5, 1, 2.5],
        [0, 0.3, 0.7],
        [0, 1, 2**0.5, np.pi],
        [1 / np.e, 1, 3**0.5],
    ]
).map(lambda levels: np.array(levels, float))


@st.composite
def problems(draw):
    levels, n = draw(LEVELS), draw(st.integers(1, 6))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = n, len(levels)
    values = draw(
        st.sampled_from(
            [
                rng.normal(size=shape),
                rng.integers(-2, 3, shape) * 1.0,
                np.outer(rng.integers(1, 3, n), levels),
                np.tile(rng.random(len(levels)), (n, 1)),
                rng.normal(size=shape) * 1e-9,
            ]
        )
    )
    exactly_spendable = rng.choice(levels, n).sum()
    anything = n * (levels[0] + rng.random() * 1.2 * np.ptp(levels))
    return values, levels, draw(st.sampled_from([exactly_spendable, anything, n * levels[0]]))


def feasible_patrols(n, levels, budget):
    patrols = np.indices([len(levels)] * n).reshape(n, -1).T
    return patrols[levels[patrols].sum(axis=1) <= budget + 1e-12]


def worth(values, patrols):
    return values[np.arange(len(values)), patrols].sum(axis=-1)


def check_against_brute_force(problem, method):
    values, levels, budget = problem
    patrol = solve(values, levels, budget, method)
    best = worth(values, feasible_patrols(len(values), levels, budget)).max()
    assert levels[patrol].sum() <= budget + 1e-12
    assert worth(values, patrol) == pytest.approx(best, abs=1e-11 * abs(values).max())


@settings(max_examples=1000)
@given(problems())
def test_knapsack_equals_brute_force(problem):
    check_against_brute_force(problem, "knapsack")


@settings(max_examples=120)
@given(problems())
def test_integer_program_equals_brute_force(problem):
    check_against_brute_force(problem, "ilp")


def best_by_table(values, costs, capacity):
    """The textbook table of locations × capacity."""
    best = np.zeros(capacity + 1)
    for row in values:
        options = np.full((len(costs), capacity + 1), -np.inf)
        for j, cost in enumerate(costs):
            options[j, cost:] = best[: capacity + 1 - cost] + row[j]
        best = options.max(axis=0)
    return best[-1]


@pytest.mark.parametrize("costs", [range(11), [0, 1, 2, 4, 8], [0, 6, 10, 15], [0, 7, 9]])
@pytest.mark.parametrize("kind", ["rising", "alike", "few values", "nearly linear", "even only"])
def test_large_parks_with_ties_equal_the_plain_table(costs, kind):
    costs, rng = np.array(costs), np.random.default_rng(1)
    for n in (60, 200, 700):
        shape = n, len(costs)
        values = {
            "rising": rng.random(shape).cumsum(axis=1),
            "alike": np.tile(rng.random(len(costs)) + costs, (n, 1)),
            "few values": rng.integers(0, 3, shape).cumsum(axis=1) * 0.1,
            "nearly linear": costs + 1e-3 * rng.random(shape),
            "even only": np.tile(costs - costs % 2, (n, 1)) * 0.1,
        }[kind]
        capacity = int(rng.integers(n, 3 * n)) | 1
        patrol = solve(values, costs, capacity)
        assert costs[patrol].sum() <= capacity
        assert worth(values, patrol) == pytest.approx(best_by_table(values, costs, capacity), 1e-12)


@pytest.mark.parametrize("levels", [np.linspace(0, 1, 11), np.array([0, 1, 2**0.5, np.pi]) / 3])
def test_large_park_equals_the_integer_program(levels):
    values = np.random.default_rng(2).random((300, len(levels))).round(2).cumsum(axis=1)
    fast, slow = (worth(values, solve(values, levels, 60.05, m)) for m in ("knapsack", "ilp"))
    assert fast == pytest.approx(slow, abs=1e-9)


@pytest.mark.parametrize(
    ("step", "budget", "steps"), [(0.1, 0.3, 3), (0.1, 0.7, 7), (0.25, 1.75, 7)]
)
@pytest.mark.parametrize("method", ["knapsack", "ilp"])
def test_no_unit_of_budget_is_lost_to_rounding(step, budget, steps, method):
    assert solve([[0, 1]] * 9, [0, step], budget, method).sum() == steps
    assert solve([[0, 1]] * 9, [0, step], budget - 1e-8, method).sum() == steps - 1


@settings(max_examples=400)
@given(problems(), st.integers(0, 2**32))
def test_projection_is_the_nearest_patrol_that_raises_no_location(problem, seed):
    values, levels, budget = problem
    action = np.random.default_rng(seed).integers(len(levels), size=len(values))
    patrol = action.copy()
    changed = project(patrol, *Budget.of(levels, budget, len(action)))
    allowed = feasible_patrols(len(action), levels, budget)
    allowed = allowed[(allowed <= action).all(axis=1)]
    assert patrol.tolist() in allowed.tolist()
    distances = ((levels[allowed] - levels[action]) ** 2).sum(axis=1)
    assert ((levels[patrol] - levels[action]) ** 2).sum() == pytest.approx(distances.min())
    assert changed == (distances.min() > 0)


def test_projection_ties_cut_the_later_locations():
    patrol = np.array([2, 2, 2])
    project(patrol, *Budget.of(np.arange(3.0), 4, 3))
    assert patrol.tolist() == [2, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((np.array([[0, np.nan]]), [0, 1], 1), "NaN"),
        (([[0, 1]], [0, 1, 2], 1), "3 effort levels"),
        (([[0, 1]], np.array([1.0, 0.0]), 1), "increasing"),
        (([[0, 1]] * 2, [1, 2], 1.5), "least possible patrol"),
        (([[0, 1]], [0, 1], np.nan), "budget"),
        (([[0, 1]], [0, 1], 1, "greedy"), "unknown method"),
    ],
)
def test_bad_input_names_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        solve(*arguments)
