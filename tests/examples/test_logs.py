"""Lesson 12 and its solutions."""

import itertools

import gymnasium as gym
import numpy as np
import pytest

from examples.instructors.lesson_code import definitions, lesson_path, solution_path

TARGET, BEHAVIOUR = np.array([[0.1, 0.9], [0.8, 0.2]]), np.full((2, 2), 0.5)
# Two steps from state 0. An action leads to the state of its number, and pays 2 × state + action.
TRUTH = 0.9 + 0.1 * 0.9 + 0.9 * 2.2


@pytest.fixture(scope="module")
def lesson():
    return definitions(12)


@pytest.fixture
def every_episode(lesson):
    """Each of the four episodes once, so that a mean over the log is an exact expectation."""
    actions = np.array(list(itertools.product(range(2), repeat=2)))
    states = np.column_stack([np.zeros(4, int), actions[:, 0]])
    return lesson.Log(states, actions, 2.0 * states + actions, actions)


def test_the_lesson_runs_and_draws(run_script):
    assert (
        run_script(lesson_path(12), EPISODES=4, LOGS=2, OFFLINE_EPISODES=1, SEEDS=2).pictures == 1
    )


def test_the_solutions_run(run_script):
    run = run_script(solution_path(12), EPISODES=4, LOGS=2, OFFLINE_EPISODES=1, SEEDS=2)
    assert run.sizes.shape == (2, 40)


@pytest.mark.parametrize("name", ["Ordinary", "Weighted", "Doubly robust", "Fitted"])
def test_each_estimate_is_exact_on_a_complete_log(lesson, every_episode, name):
    log = lesson.Log(*(array.repeat(2, axis=0) for array in every_episode))
    assert lesson.METHODS[name](log, TARGET, BEHAVIOUR) == pytest.approx(TRUTH)


def test_only_the_weighted_form_stays_within_the_logged_returns(lesson, every_episode):
    log = lesson.Log(*(array[2:3] for array in every_episode))
    assert lesson.weighted(log, TARGET, BEHAVIOUR) == pytest.approx(3)
    assert lesson.ordinary(log, TARGET, BEHAVIOUR) == pytest.approx(3 * 1.8 * 1.6)


def test_either_right_ratios_or_right_tables_are_enough(lesson, every_episode):
    wrong_tables = np.random.default_rng(0).normal(size=(2, 2, 2))
    returns = lesson.corrected_returns(every_episode, wrong_tables, TARGET, BEHAVIOUR)
    assert returns.mean() == pytest.approx(TRUTH)
    right_tables = lesson.fitted_tables(every_episode, TARGET)
    returns = lesson.corrected_returns(every_episode, right_tables, TARGET, TARGET[::-1])
    assert returns == pytest.approx([TRUTH] * 4)


def test_each_half_of_a_log_is_corrected_with_the_others_tables(lesson):
    zeros = np.zeros((2, 1), int)
    log = lesson.Log(zeros, np.array([[0], [1]]), np.array([[1.0], [3.0]]), zeros)
    estimates = [3 + 0.2 * (1 - 3), 1 + 1.8 * (3 - 1)]
    assert lesson.doubly_robust(log, TARGET, BEHAVIOUR) == pytest.approx(np.mean(estimates))


def test_a_recorded_log_gives_the_environments_exact_answers(lesson):
    env = gym.make("RankedPatrolGrid-v0", desc=["1H"], risks=[0.3], max_episode_steps=4)
    grid, target, behaviour = (
        env.unwrapped,
        lesson.noisy_rule(env, 0.5),
        lesson.noisy_rule(env, 0.8),
    )
    log = lesson.record(env, behaviour, 5_000, seed=0)
    assert (log.states[:, 1:] == log.next_states[:, :-1]).all()
    for method in lesson.METHODS.values():
        assert method(log, target, behaviour) == pytest.approx(grid.evaluate(target), rel=0.06)
    met = np.unique(log.states)
    q = lesson.offline_q_learning(log, target.shape, 0)
    assert q[met] == pytest.approx(grid.optimal_q(0.9)[met], abs=0.15)


@pytest.mark.parametrize(("guess", "row"), [(0, [-1, 0]), (-30, [-10, -30])])
def test_the_guess_for_a_gap_decides_what_offline_q_learning_prefers(lesson, guess, row):
    zeros = np.zeros((1, 1), int)
    log = lesson.Log(zeros, zeros, np.array([[-1.0]]), zeros)
    assert lesson.offline_q_learning(log, (1, 2), guess)[0] == pytest.approx(row, abs=1e-4)
