"""Lesson 5 and its solution."""

import gymnasium as gym
import numpy as np
import pytest

from benchmarks.lessons.lesson_05 import claims
from examples.instructors.lesson_code import definitions, lesson_path, solution_path

lesson = definitions(5)
X = np.array([1, 0.3, -0.8])


def play(agent_class, rounds=40):
    """The agent, each round's weather and one more, and the efforts and finds of the rounds."""
    env = gym.make("RankedPatrolWeather-v0")
    agent, (obs, _) = agent_class(env.unwrapped.problem, c=2), env.reset(seed=0)
    weather, efforts, finds = [obs["context"].copy()], [], []
    for _ in range(rounds):
        obs, reward, *_ = env.step(agent.act(obs))
        agent.observe(obs, reward)
        weather.append(obs["context"].copy())
        efforts.append(obs["levels"] / 10)
        finds.append(obs["snares"].copy())
    return agent, np.array(weather), np.array(efforts), np.array(finds)


def test_the_lesson_runs_and_draws(run_script):
    run = run_script(lesson_path(5), SEEDS=2, TUNING_SEEDS=1, ROUNDS=10)
    assert run.pictures == 2
    assert claims(run)


@pytest.mark.parametrize(
    ("name", "used"),
    [
        pytest.param("LinUCB", lambda weather: weather[:-1], id="today"),
        pytest.param("OffByOne", lambda weather: weather[1:], id="tomorrow"),
        pytest.param("Blind", lambda weather: 0 * weather[1:], id="none"),
    ],
)
def test_an_index_is_least_squares_on_the_weather_that_the_agent_uses(name, used):
    agent, weather, efforts, finds = play(getattr(lesson, name))
    for i, height in enumerate(agent.heights(X)):
        visits = efforts[:, [i]] ** 0.7 * np.c_[np.ones(len(finds)), used(weather)]
        # The ridge is three more rows of data, which say that the weights are the first guess.
        solver = np.linalg.pinv(np.vstack([visits, np.eye(3)]))
        estimate, bonus = X @ solver @ np.r_[finds[:, i], 0.5, 0, 0], np.linalg.norm(X @ solver)
        assert height == pytest.approx(estimate + 2 * bonus)


def test_the_solution_finds_the_bug_and_draws_around_the_estimate(run_script):
    run = run_script(solution_path(5), SEEDS=2, TUNING_SEEDS=1, ROUNDS=10, LONG_ROUNDS=10)
    assert run.reads_the_context_late(lesson.OffByOne)
    assert not run.reads_the_context_late(lesson.LinUCB)
    agent, *_ = play(lambda problem, c: run.LinearThompson(problem, seed=0, c=c))
    draws = np.array([agent.heights(X) for _ in range(2000)])
    index = lesson.LinUCB.heights(agent, X)
    assert draws.mean(axis=0) + draws.std(axis=0) == pytest.approx(index, rel=0.06, abs=0.06)
