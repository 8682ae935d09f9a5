"""Lesson 4 and its solution."""

import gymnasium as gym
import numpy as np
import pytest

from benchmarks.lessons.lesson_04 import claims
from examples.instructors.assignment_1.one_number import MyAgent
from examples.instructors.lesson_code import definitions, lesson_path, solution_path

lesson = definitions(4)


def test_the_lesson_runs_and_its_paired_interval_is_students(run_script):
    run = run_script(lesson_path(4), SEEDS=3, TUNING_SEEDS=1, ROUNDS=10)
    assert run.pictures == 1
    assert claims(run)
    differences = run.regrets["ranked-cucb"] - run.regrets["tuned ranked-cucb"]
    half_width = 4.30265 * differences.sem()  # Student's quantile for three parks.
    assert run.paired.regret_high == pytest.approx(differences.mean() + half_width, rel=1e-4)


def test_the_height_is_recovered_from_visits_at_mixed_levels():
    problem, rng = gym.make("RankedPatrol-v0").unwrapped.problem, np.random.default_rng(0)
    agent, heights = lesson.OneNumber(problem, bend=0.5), np.linspace(0.1, 0.9, 25)
    for levels in rng.integers(11, size=(4000, 25)):
        snares = rng.random(25) < heights * np.sqrt(levels / 10)
        agent.observe({"levels": levels, "snares": snares}, 0)
    assert agent.finds / agent.exposure == pytest.approx(heights, abs=0.05)


def test_assignment_1_has_the_lessons_agent():
    env = gym.make("RankedPatrol-v0")
    obs, _ = env.reset(seed=0)
    mine, copy = lesson.OneNumber(env.unwrapped.problem), MyAgent(env.unwrapped.problem)
    for _ in range(30):
        assert mine.act(obs).tolist() == copy.act(obs).tolist()
        obs, reward, *_ = env.step(mine.act(obs))
        mine.observe(obs, reward)
        copy.observe(obs, reward)


def test_the_solutions_agent_keeps_the_exercises_posterior(run_script):
    run = run_script(solution_path(4), SEEDS=2, ROUNDS=10)
    assert 0.3 < run.misses < 1 - 0.975**20
    agent = run.SeveralShapes(gym.make("RankedPatrol-v0").unwrapped.problem)
    levels, finds = np.array([3, 10, 7]), np.array([0, 1, 1])
    for level, find in zip(levels, finds, strict=True):
        agent.observe({"levels": np.full(25, level), "snares": np.full(25, find)}, 0)
    prior = np.full(len(agent.curves), 1 / len(agent.curves))
    expected = run.curve_posterior(agent.curves, prior, levels, finds)
    assert agent.posterior()[0] == pytest.approx(expected)
