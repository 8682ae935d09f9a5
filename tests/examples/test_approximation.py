"""Lesson 10 and its solutions."""

import gymnasium as gym
import numpy as np
import pytest
import torch

from examples.instructors.lesson_code import definitions, lesson_path, solution_path
from rankedpatrol.exercises.environments import Scripted


@pytest.fixture(scope="module")
def lesson():
    return definitions(10)


@pytest.fixture
def corridor():
    return gym.make("RankedPatrolGrid-v0", desc=["H..1"], risks=[0.3], observation="flat")


def test_the_lesson_runs(run_script):
    run = run_script(lesson_path(10), STEPS=640, SEEDS=2)
    assert run.pictures == 1
    assert run.weight == pytest.approx(1.08**100)


def test_the_solutions_run_and_count_the_networks_weights(run_script, lesson):
    run = run_script(solution_path(10), STEPS=640, SEEDS=2)
    network = next(lesson.dqn(run.env, 64, seed=0))
    assert run.sizes(8) == (64_000, 2_250, sum(one.numel() for one in network.parameters()))


def test_the_features_are_those_that_the_text_describes(lesson):
    every_obs = gym.make(lesson.MAP).unwrapped.all_observations()
    assert [lesson.table(obs) for obs in every_obs] == [[state] for state in range(12_800)]
    obs = every_obs[256 * 3 + 0b10000001]  # Cell 3, and snares at the first site and the last.
    assert (lesson.plain(obs), lesson.pairs(obs)) == ([3, 50, 57], [27, 28, 35])


def test_linear_q_learning_updates_every_active_feature(lesson):
    env = Scripted([0, 1, 0, 1, 0], [-1, -2, 0, 0], 5, terminates=False)
    features = {0: [0, 1], 1: [1, 2]}.get
    w = next(lesson.linear_q_learning(env, 4, 0, features, 3, 0.4, first_weight=10.0))
    # The error is -1 + 0.9 * 20 - 20, and after one step of four, alpha is 0.3.
    assert w[:, env.actions[0]] == pytest.approx([9.1, 9.1, 10])
    assert (w != 10).sum() == 2


def test_dqn_solves_a_corridor(lesson, corridor):
    assert corridor.unwrapped.score(lesson.greedy_policies("DQN", corridor, 12_800, 0)[-1]) > 0.9


def test_dqns_loss_by_hand_and_its_targets_pass_no_gradient(lesson):
    q = torch.tensor([[1.0, 2.0], [3.0, 4.0]], requires_grad=True)
    old_q = torch.tensor([[0.0, 5.0], [10.0, 0.0]], requires_grad=True)
    batch = map(torch.tensor, ([0, 1], [1, 0], [-1.0, -1.0], [1, 0]))
    loss = lesson.dqn_loss(q.__getitem__, old_q.__getitem__, *batch)
    loss.backward()
    # The targets are 8 and 3.5, so the errors are 6 and 0.5. The first is clipped to 1.
    assert loss.item() == pytest.approx((5.5 + 0.125) / 2)
    assert q.grad.numpy() == pytest.approx(np.array([[0, -0.5], [-0.25, 0]]))
    assert old_q.grad is None
