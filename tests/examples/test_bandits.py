"""Lesson 2 and its solution."""

from functools import partial

import gymnasium as gym
import numpy as np
import pytest

import agents
from benchmarks.lessons.lesson_02 import claims
from examples.instructors.lesson_code import definitions, lesson_path, solution_path
from rankedpatrol import compare

lesson = definitions(2)


@pytest.fixture
def env():
    return gym.make("RankedPatrol-v0", park="landscape-v1")


def after_four_visits(method, problem, setting):
    """An agent that has been to level 2 of every location four times, and found one snare each."""
    agent, n = method(problem, seed=0, setting=setting), problem.n_locations
    for find in (1, 0, 0, 0):
        agent.observe({"levels": np.full(n, 2), "snares": np.full(n, find)}, 0)
    return agent


def test_the_lesson_tunes_on_other_parks_and_draws(run_script):
    run = run_script(lesson_path(2), SEEDS=2, TUNING_SEEDS=1, ROUNDS=10)
    assert run.pictures == 1
    assert run.tuning_seeds[0] == 10_000
    assert run.totals[run.settings.index(run.tuned["camps", run.RankedCUCB])] == run.totals.min()
    assert claims(run)


def test_the_solution_runs(run_script):
    run = run_script(solution_path(2), SEEDS=2, ROUNDS=20, LONG_ROUNDS=20)
    assert run.papers_c == pytest.approx(np.sqrt(3 * np.log10(20)))


def test_the_indices_are_those_worked_by_hand(env):
    problem = env.unwrapped.problem
    assert after_four_visits(lesson.Greedy, problem, 3).index()[0, 1:3].tolist() == [3, 0.25]
    bonus = 2 * np.sqrt(np.log(5))  # In round 5, for one visit.
    ucb = after_four_visits(lesson.UCB, problem, 2).index()
    assert ucb[0, 1:3] == pytest.approx([1 + bonus, 0.25 + bonus / 2])


@pytest.mark.parametrize(("c", "variance"), [(1, 2 / 9 / 7), (0.5, 2 / 9 / 25)])
def test_thompson_draws_from_the_beta_posterior(env, c, variance):
    agent = after_four_visits(lesson.Thompson, env.unwrapped.problem, c)
    draws = np.array([agent.index()[:, 2] for _ in range(400)])
    assert (draws.mean(), draws.var()) == pytest.approx((1 / 3, variance), rel=0.06)


def test_epsilon_is_the_share_of_random_patrols(env):
    problem = env.unwrapped.problem
    greedy = after_four_visits(lesson.Greedy, problem, 1).act({})
    agent = after_four_visits(lesson.EpsilonGreedy, problem, 0.25)
    others = [tuple(patrol) for _ in range(400) if ((patrol := agent.act({})) != greedy).any()]
    assert len(set(others)) == len(others) == pytest.approx(100, abs=35)


@pytest.mark.parametrize("c", [1, 0.25])
def test_the_lesson_builds_the_zoos_ranked_cucb(env, c):
    problem, (obs, _) = env.unwrapped.problem, env.reset(seed=0)
    mine, theirs = lesson.RankedCUCB(problem, setting=c), agents.RankedCUCB(problem, radius=c)
    for _ in range(50):
        patrol, values = mine.act(obs), mine.weights()[:, None] * mine.index()
        values[:, 0], places = 0, np.arange(problem.n_locations)
        assert values[places, patrol].sum() == pytest.approx(values[places, theirs.act(obs)].sum())
        obs, reward, *_ = env.step(patrol)
        mine.observe(obs, reward)
        theirs.observe(obs, reward)
    assert mine.index() == pytest.approx(theirs.ucb())


def test_the_lessons_learning_score_is_that_of_compare():
    makers = lesson.Greedy, partial(agents.make, "prior-only", family="camps")
    mine, floor = (lesson.regrets(make, "camps", range(2), 20).sum(axis=1) for make in makers)
    table = compare([lesson.Greedy], park="camps", lam=0.8, seeds=2, horizon=20).table
    assert table["learning_score"].to_numpy() == pytest.approx(1 - mine / floor)
