import gymnasium as gym
import numpy as np
import pytest
from scipy import stats

from examples.instructors.lesson_code import definitions, lesson_path, solution_path

SMALL = "RankedPatrolGrid-v0"


def test_the_lesson_runs_and_draws(run_script):
    lesson = run_script(lesson_path(8), SEEDS=2, EPISODES=10)
    assert lesson.pictures == 1
    samples = [0.91, 0.97, 0.94, 0.99, 0.92]
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.95)
    assert lesson.interval(samples) == pytest.approx((0.946, *expected))

    grid, planning = lesson.grid, definitions(6)
    start, q = grid.encode(grid.post), grid.optimal_q(0.9)
    assert lesson.optimal == pytest.approx(q[start].max())
    exploring = 0.02 + 0.9 * np.eye(5)[q.argmax(axis=1)]
    swept = planning.policy_evaluation(planning.read_model(lesson.env), exploring, 0.9)
    assert lesson.exploring == pytest.approx(swept[start])


@pytest.mark.slow
def test_the_lessons_q_learning_reaches_its_target():
    lesson, env = definitions(8), gym.make(SMALL)
    q = lesson.train("Q-learning", env, 0, lesson.EPISODES)[-1]
    assert env.unwrapped.score(q.argmax(axis=1)) >= 0.95


class TwoSteps:
    """States 0, 1 and 2 in turn, with rewards of −1 and −2, and then a time limit."""

    def reset(self):
        self.state = 0
        return 0, {}

    def step(self, action):
        self.state += 1
        return self.state, -self.state, False, self.state == 2, {}


class AlwaysExploresAction0:
    def random(self):
        return 0.0

    def integers(self, count):
        return 0


def after_two_steps(method):
    """The entries of action 0 in states 0 and 1, with α = 0.5 and ε = 0.5."""
    q = np.array([[0.0, 0.0], [-10.0, -4.0], [-20.0, -8.0]])
    method(TwoSteps(), q, 0.5, 0.5, AlwaysExploresAction0())
    return q[:2, 0]


@pytest.mark.parametrize(
    ("name", "targets"),
    [("Monte Carlo", [-2.8, -2]), ("SARSA", [-10, -20]), ("Q-learning", [-4.6, -9.2])],
)
def test_each_tabular_method_moves_towards_its_own_target(name, targets):
    halfway = (np.array([0, -10]) + targets) / 2
    assert after_two_steps(definitions(8).METHODS[name]) == pytest.approx(halfway)


@pytest.mark.parametrize("name", ["Monte Carlo", "SARSA", "Q-learning"])
def test_each_tabular_method_solves_a_corridor(name):
    env = gym.make(SMALL, desc=["H..1"], risks=[0.2], max_episode_steps=50)
    q = definitions(8).train(name, env, 0, 100)[-1]
    assert env.unwrapped.score(q.argmax(axis=1)) > 0.9


def test_the_answers_to_the_questions(run_script):
    answers = run_script(solution_path(8), EPISODES=5, SEEDS=2, FEW_EPISODES=2, MANY_EPISODES=4)
    assert min(answers.drifts[0.2]) > 2 * max(answers.drifts[0.02])

    assert answers.shortfalls.mean() == pytest.approx(9 / 200)
    assert answers.shortfalls[30:].mean() == pytest.approx(9 * 0.9**30 / 170)

    # A ranger who stays at the post lifts nothing, so each snare costs until the episode ends.
    staying = np.full(336, 4)
    played = [answers.played_return(staying, seed) for seed in range(10)]
    assert np.mean(played) == pytest.approx(answers.grid.evaluate(staying), rel=0.1)
