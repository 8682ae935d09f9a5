"""Lesson 7 and its solutions."""

import gymnasium as gym
import numpy as np
import pytest

from examples.instructors.lesson_code import definitions, lesson_path, solution_path


@pytest.fixture(scope="module")
def lesson():
    return definitions(7)


def test_the_lesson_runs_and_draws(run_script):
    run = run_script(lesson_path(7), FEW_EPISODES=1, EPISODES=2, SEEDS=2, TUNING_SEEDS=1)
    assert run.pictures == 1
    assert run.errors[False] == pytest.approx(run.errors["TD(0)", 2])


def test_the_solutions_run(run_script):
    run = run_script(solution_path(7), EPISODES=2, DRIFT_EPISODES=2, SEEDS=2)
    assert list(run.errors) == ["Monte Carlo", "TD(0)"]


@pytest.mark.parametrize(
    ("name", "settings", "terminated", "targets"),
    [
        ("monte_carlo", [], True, [-2.8, -2]),
        ("n_step_td", [1], False, [-10, -20]),
        ("n_step_td", [1], True, [-10, -2]),
        ("n_step_td", [2], False, [-19, -20]),
        ("n_step_td", [5], True, [-2.8, -2]),
        ("td_lambda", [0], False, [-10, -20]),
        ("td_lambda", [0.5], False, [-14.5, -20]),
        ("td_lambda", [1], True, [-2.8, -2]),
    ],
)
def test_each_method_moves_towards_its_own_target(lesson, name, settings, terminated, targets):
    values = np.array([0.0, -10.0, -20.0])
    halfway = (values + np.append(targets, -20)) / 2
    getattr(lesson, name)(values, ([0, 1, 2], [-1, -2], terminated), 0.5, *settings)
    assert values == pytest.approx(halfway)


def test_a_trace_adds_up_over_visits(lesson):
    values = np.zeros(2)
    lesson.td_lambda(values, ([0, 0, 1], [0, 1], True), 0.1, 0.5)
    assert values == pytest.approx([0.1 * 1.45, 0])


def test_the_exact_values_and_shares_agree_with_the_environments_tools(lesson):
    grid = gym.make("RankedPatrolGrid-v0", desc=["1.H2"], risks=[0.1, 0.2]).unwrapped
    q = grid.optimal_q(0.9)
    values, shares = lesson.exact_values_and_shares(grid, np.eye(5)[q.argmax(axis=1)])
    assert values == pytest.approx(q.max(axis=1))
    returns = []
    for grid.horizon in (200, 201):  # Their difference is the long-run reward of one step.
        returns.append(grid.evaluate(q.argmax(axis=1)))
    assert 0.1 * shares @ values == pytest.approx(returns[1] - returns[0])


def test_recorded_episodes_lead_to_the_exact_values(lesson):
    env = gym.make("RankedPatrolGrid-v0", desc=["1H"], risks=[0.3])
    policy = np.tile([0, 0.7, 0, 0.3, 0], (4, 1))
    exact, shares = lesson.exact_values_and_shares(env.unwrapped, policy)
    episodes = lesson.record(env, policy, 50, seed=0)
    errors = lesson.rms_errors(
        lambda *given: lesson.n_step_td(*given, 2), episodes, 0.01, exact, shares
    )
    assert errors[-1] < 0.1 * abs(shares @ exact) < errors[0]


def test_the_error_weights_each_state_by_its_share(lesson):
    errors = lesson.rms_errors(lambda *_: None, [None], 1, np.array([1, 5]), np.array([7, 1]) / 8)
    assert errors == [2]
