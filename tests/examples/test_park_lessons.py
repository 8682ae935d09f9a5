"""Lessons 1 to 7 and their solutions, at a small size. `make lessons` runs the lessons in full."""

import gymnasium as gym
import numpy as np
import pytest

import agents
from examples.instructors.lesson_code import definitions, lesson_path, solution_path

FEW = {"SEEDS": 2, "ROUNDS": 20}
SHORT_TRAINING = {"TRAINING_SEEDS": 1, "TRAINING_ROUNDS": 1024}
SMALLER = {
    1: {},
    2: FEW | {"LONG_SEEDS": 2, "LONG_ROUNDS": 20},
    3: FEW,
    4: FEW | {"TUNING_SEEDS": 2, "SEEDS_ON_FOOT": 2},
    5: FEW | SHORT_TRAINING,
    6: {},
    7: {"SEEDS": 1, "PRICES": 2, "TRAINING_SEEDS": 1, "COPIES": 2, "EPISODES": 1},
}


@pytest.mark.parametrize("number", SMALLER)
def test_a_lesson_runs_and_draws(number, run_script):
    assert run_script(lesson_path(number), **SMALLER[number]).pictures


def test_lesson_2_builds_the_zoos_ranked_cucb():
    env = gym.make("RankedPatrol-v0", park="synthetic")
    problem, (obs, _) = env.unwrapped.problem, env.reset(seed=0)
    mine, theirs = definitions(2).MyRankedCUCB(problem), agents.RankedCUCB(problem)
    for _ in range(50):
        obs, reward, *_ = env.step(mine.act(obs))
        mine.observe(obs, reward)
        theirs.observe(obs, reward)
    assert mine.index() == pytest.approx(theirs.ucb())


def test_solution_1(run_script):
    found = run_script(solution_path(1))
    assert found.objectives["even"] > found.objectives["by hand"]
    assert found.executed.tolist() == [2] * 25
    rewards = [found.env.step(found.by_hand)[1] for _ in range(450)]
    assert np.std(rewards) == pytest.approx(found.deviation, rel=0.1)


def test_solution_2(run_script):
    found = run_script(solution_path(2), **FEW)
    problem = gym.make("RankedPatrol-v0").unwrapped.problem
    radii = [kind(problem).radius(1) for kind in (found.Printed, found.Half, found.Quarter)]
    assert np.array(radii) / np.sqrt(np.log(10) / 2) == pytest.approx([2.85, 0.5, 0.25], abs=0.005)


def test_solution_3(run_script):
    found = run_script(solution_path(3), SEEDS=4)
    assert found.spent[5] == pytest.approx(5)
    assert found.spent[20] == pytest.approx((found.weights > 0).sum())
    assert found.weighted["benefit_elephant"].mean() > found.usual["benefit_elephant"].mean()


def test_solution_4(run_script):
    found = run_script(solution_path(4), **FEW, SEEDS_ON_FOOT=2)
    assert found.regrets[1].mean() < found.regrets[0].mean()
    assert 0.3 < found.misses < 1 - 0.975**20


def test_solution_5(run_script):
    found = run_script(solution_path(5), **FEW, **SHORT_TRAINING)
    [(rounds, curve)] = found.small
    assert (found.pictures, rounds[-1], len(curve)) == (1, 1024, 16)


def test_solution_6(run_script):
    found = run_script(solution_path(6))
    assert found.change.loc["Twin Pools", "effort"] > 0  # The most elephants, and few pangolins.
    moved = found.long["effort"] - found.last["effort"]
    assert moved[moved != 0].to_dict() == {"Baobab": 2, "Old Mill": -2}
    assert "Did you mean 'Old Mill'" in found.errors[0]
    assert "no effort" in found.errors[1]


def test_solution_7(run_script):
    found = run_script(solution_path(7), SEEDS=1, PRICES=1)
    env = gym.make(found.lesson.ID, park_seed=found.lesson.PARK_SEED).unwrapped
    env.reset(seed=0)
    myopic = []
    for _ in range(200):
        values = env.problem.weights[:, None] * env.current_worth()
        myopic.append(env.step(found.lesson.solve(values, env.effort_levels, 2))[4]["objective"])
    assert found.earned[0] == pytest.approx(np.mean(myopic))
    assert found.earned[0] < found.earned[10] < found.earned[40] < min(found.bounds.values())
    objectives = found.summary["objective"]
    assert objectives["myopic"] == pytest.approx(objectives["optimal"])
