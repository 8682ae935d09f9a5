import gymnasium as gym
import numpy as np
import pytest

from examples.instructors.lesson_code import lesson_path, solution_path


def test_the_lesson_runs_and_draws(run_script):
    sizes = {"SEEDS": 1, "PRICES": 2, "TRAINING_SEEDS": 1, "COPIES": 2, "EPISODES": 1}
    lesson = run_script(lesson_path(13), **sizes)
    assert lesson.pictures == 1
    fixed = lesson.ladder["objective"]["optimal(plan='fixed')"]
    assert lesson.repeated["Best fixed patrol"] == pytest.approx(fixed)


def test_the_answers_to_the_questions(run_script):
    found = run_script(solution_path(13), SEEDS=1, PRICES=1)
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
