"""Lessons 8 to 10."""

import dataclasses

import gymnasium as gym
import numpy as np
import pytest

from examples.instructors.lesson_code import definitions, lesson_path

# In full these take minutes. `python -m benchmarks.gridworld` trains their learners in full.
SHORTER = {
    8: {},
    9: {"SEEDS": 2, "EPISODES": 100},
    10: {"REINFORCE_STEPS": 10_000, "SMALL_STEPS": 6_000, "LARGE_STEPS": 6_000},
}


@pytest.mark.parametrize("number", SHORTER)
def test_a_lesson_runs_and_draws(number, run_script):
    assert run_script(lesson_path(number), **SHORTER[number]).pictures


def test_the_lesson_on_planning_finds_the_exact_optimum():
    lesson, env = definitions(8), gym.make("RankedPatrolGrid-v0", lam=0.5)
    model, exact = lesson.read_model(env), env.unwrapped.optimal_q(0.9)
    assert lesson.value_iteration(model, 0.9)[-1] == pytest.approx(exact, abs=1e-7)
    best = lesson.policy_iteration(model, 0.9)[-1]
    values = lesson.policy_evaluation(model, np.eye(5)[best], 0.9)
    assert values == pytest.approx(exact.max(axis=1), abs=1e-6)
    shares = lesson.share_of_time_snared(env, model, best)
    assert -200 * shares @ env.unwrapped.weights == pytest.approx(env.unwrapped.evaluate(best))
    assert round(shares[3], 2) == 0.94


def test_the_lessons_q_learning_reaches_its_target():
    lesson, env = definitions(9), gym.make("RankedPatrolGrid-v0")
    q = lesson.train(lesson.q_learning, env, 0, lesson.EPISODES)[-1]
    assert env.unwrapped.score(q.argmax(axis=1)) >= 0.95


def test_every_learner_of_the_lessons_solves_a_corridor(monkeypatch):
    """The ranger should walk to the one site and stay there. Random actions score 0."""
    corridor = {"desc": ["H..1"], "risks": [0.2]}
    spec = dataclasses.replace(gym.spec("RankedPatrolGrid-v0"), id="Corridor-v0", kwargs=corridor)
    monkeypatch.setitem(gym.registry, spec.id, spec)
    env, (tables, networks) = gym.make(spec.id), map(definitions, (9, 10))
    scores = {
        name: env.unwrapped.score(tables.train(method, env, 0, 100)[-1].argmax(axis=1))
        for name, method in tables.METHODS.items()
    }
    curves = {
        "Q-learning again": networks.q_learning(spec.id, 20_000, 0),
        "REINFORCE": networks.reinforce(spec.id, 100_000, 0),
        "DQN": networks.train(networks.new_dqn(spec.id, 0), 20_000),
        "PPO": networks.train(networks.new_ppo(spec.id, 0), 20_000),
    }
    scores |= {name: curve[-1][1] for name, curve in curves.items()}
    assert min(scores.values()) > 0.9, scores
