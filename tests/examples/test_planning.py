"""Lesson 9 and its solutions."""

import gymnasium as gym
import numpy as np
import pytest

from examples.instructors.lesson_code import definitions, lesson_path, solution_path
from rankedpatrol.exercises.environments import Scripted


@pytest.fixture(scope="module")
def lesson():
    return definitions(9)


def test_the_lesson_runs_and_its_true_model_follows_the_table(run_script):
    run = run_script(lesson_path(9), EPISODES=2, SEEDS=2, DECISIONS=2, SIMULATIONS=60)
    assert run.pictures == 1
    assert run.losses.min() >= 0
    state = run.grid.encode(1, [0, 1, 3])
    possible = {(round(reward, 9), after) for _, after, reward, _ in run.grid.P[state][3]}
    drawn = [run.true_model(state, 3) for _ in range(2_000)]
    assert {(round(reward, 9), after) for reward, after in drawn} == possible


def test_the_solutions_run(run_script):
    run = run_script(solution_path(9), EPISODES=2, SEEDS=2, SWEEPS=2, DECISIONS=2, SIMULATIONS=6)
    assert np.shape(run.losses) == (2, 2)


@pytest.mark.parametrize(("terminates", "last"), [(False, -5.6), (True, -2)])
@pytest.mark.parametrize("n", [0, 50])
def test_planning_passes_a_later_reward_back(lesson, n, terminates, last):
    env, model = Scripted([0, 1, 2], [-1, -2], 1, terminates=terminates), {}
    q = np.array([[0.0], [0.0], [-4.0]])
    lesson.dyna_q(env, q, model, 1, 0, np.random.default_rng(0), n, True)
    assert q[:, 0] == pytest.approx([-1 + 0.9 * last if n else -1, last, -4])
    assert model == {(0, 0): [(-1, 1, False)], (1, 0): [(-2, 2, terminates)]}


@pytest.mark.parametrize(("use_all", "value"), [(True, 1), (False, 4)])
def test_the_model_gives_all_its_outcomes_or_the_last(lesson, use_all, value):
    env, q = Scripted([0, 1], [4], 1, terminates=True), np.zeros((2, 1))
    model = {(0, 0): [(0, 1, True)] * 3}
    lesson.dyna_q(env, q, model, 0.002, 0, np.random.default_rng(0), 5_000, use_all)
    assert q[0, 0] == pytest.approx(value, abs=0.3)


def test_dyna_q_solves_a_corridor(lesson):
    env = gym.make("RankedPatrolGrid-v0", desc=["H..1"], risks=[0.3], max_episode_steps=20)
    policies, _ = lesson.train(env, lesson.LEARNERS["Dyna-Q"], 200, seed=0)
    assert env.unwrapped.score(policies[-1]) > 0.95


def test_selection_tries_each_action_and_then_weighs_the_bonus(lesson):
    assert lesson.select([1, 1, 0, 1, 0], [9, 0, 0, 0, 0]) == 2
    # With 100 visits, the first two bonuses are 4 sqrt(ln 100) times 1/8 and 1/3: 1.79 apart.
    counts = [64, 9, 9, 9, 9]
    assert [lesson.select(counts, [lead, 0, -1, -1, -1]) for lead in (1.7, 1.9)] == [1, 0]


def test_every_simulation_has_the_same_depth_and_discounts(lesson):
    tree, rng = {}, np.random.default_rng(0)
    returns = [lesson.simulate(tree, lambda s, a: (1, a), 0, 3, rng) for _ in range(41)]
    assert returns == pytest.approx([2.71] * 41)
    counts, means = tree[0, 3]
    assert (sum(counts), means) == (40, pytest.approx([2.71] * 5))


def test_the_search_looks_past_a_tempting_reward(lesson):
    def sample(state, action):
        """Action 0 pays 1 at once. Action 3 and then action 2 pay 5."""
        if state == "start":
            return float(action == 0), "door" if action == 3 else "end"
        return 5.0 * (state == "door" and action == 2), "end"

    assert lesson.tree_search(sample, "start", 500, np.random.default_rng(0)) == 3
