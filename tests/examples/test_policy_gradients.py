"""Lesson 11 and its solutions."""

import gymnasium as gym
import numpy as np
import pytest
from scipy import special

from examples.instructors.lesson_code import definitions, lesson_path, solution_path


@pytest.fixture(scope="module")
def lesson():
    return definitions(11)


@pytest.fixture
def corridor(lesson):
    return gym.make(lesson.MAP, **lesson.CORRIDOR)


def test_the_lesson_runs(run_script):
    run = run_script(lesson_path(11), STEPS=400, SEEDS=2, SAMPLES=10, ROUNDS=4)
    assert run.pictures == 1
    assert [len(scores) for scores in run.race.values()] == [2, 2, 2]


def test_the_solutions_run_and_find_the_slopes_of_their_text(run_script):
    run = run_script(solution_path(11), SEEDS=2, SAMPLES=2, ROUNDS=4, PARKS=2)
    assert run.slopes == {1: [1, 1, 0], -1: [0, -1, -1]}


def test_the_exact_gradient_is_the_slope_of_the_first_states_value(lesson, corridor):
    planning, grid = definitions(6), corridor.unwrapped
    model, theta = planning.read_model(corridor), np.random.default_rng(0).normal(size=(8, 5))

    def objective(change):
        policy = special.softmax(theta + change, axis=1)
        return planning.policy_evaluation(model, policy, 0.9, 1e-13)[grid.encode(grid.post)]

    slopes = [(objective(h) - objective(-h)) / 2e-4 for h in 1e-4 * np.eye(40).reshape(40, 8, 5)]
    exact = lesson.exact_gradient(grid, special.softmax(theta, axis=1))
    assert exact.ravel() == pytest.approx(slopes, abs=1e-7)


def test_the_targets_and_a_sampled_gradient_by_hand(lesson):
    values, states, rewards = np.array([10.0, 20.0]), np.array([0, 0, 1]), np.array([1.0, 2.0])
    assert lesson.returns(values, states, rewards) == pytest.approx([19, 20])
    assert lesson.td_targets(values, states, rewards) == pytest.approx([10, 20])
    gradient = lesson.sampled_gradient(np.full((2, 5), 0.2), states, [0, 1], np.array([5.0, 10]))
    assert gradient == pytest.approx(np.array([[2, 7, -3, -3, -3], [0] * 5]))


def test_with_a_perfect_critic_the_samples_average_to_the_exact_gradient(lesson, corridor):
    planning, policy = definitions(6), np.full((8, 5), 0.2)
    values = planning.policy_evaluation(planning.read_model(corridor), policy, 0.9)
    short = gym.make(lesson.MAP, max_episode_steps=50, **lesson.CORRIDOR)
    assert lesson.gradient_errors(short, policy, values, 1_000, seed=0)[-1, 2] < 0.15


@pytest.mark.parametrize("name", ["REINFORCE", "Actor-critic"])
def test_each_method_solves_a_corridor(lesson, corridor, name):
    policy, _ = lesson.learn(corridor, 20_000, 0, *lesson.TABULAR[name])
    assert corridor.unwrapped.score(policy) > 0.9
