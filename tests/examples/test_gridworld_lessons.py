"""Lessons 8 to 10, and their solutions.

In full they take minutes. `python -m benchmarks.gridworld` trains their learners in full.
"""

import dataclasses

import gymnasium as gym
import numpy as np
import pytest
from scipy import stats

from examples.instructors.lesson_code import definitions, lesson_path, solution_path

SMALL, LARGE = "RankedPatrolGrid-v0", "RankedPatrolGrid8x8-v0"


@pytest.fixture
def register(monkeypatch):
    """Change an id, or add one. Short episodes make a score cheap, as well as training."""

    def change(env_id, like=None, **changes):
        spec = dataclasses.replace(gym.spec(like or env_id), id=env_id, **changes)
        monkeypatch.setitem(gym.registry, env_id, spec)
        return env_id

    return change


def test_lesson_8_runs_and_draws(run_script, register):
    register(SMALL, max_episode_steps=10)
    lesson = run_script(lesson_path(8))
    assert lesson.pictures == 5
    assert lesson.sweeps[-1] == pytest.approx(lesson.exact, abs=1e-7)


def test_lesson_9_runs_and_draws(run_script, register):
    register(SMALL, max_episode_steps=10)
    lesson = run_script(lesson_path(9), SEEDS=2, EPISODES=25)
    assert lesson.pictures == 2
    samples = [0.91, 0.97, 0.94, 0.99, 0.92]
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.95)
    assert lesson.interval(samples) == pytest.approx((0.946, *expected))


def test_lesson_10_runs_and_draws(run_script, register):
    register(SMALL, max_episode_steps=10)
    register(LARGE, max_episode_steps=10)
    sizes = {"REINFORCE_STEPS": 3_200, "SMALL_STEPS": 320, "LARGE_STEPS": 320}
    assert run_script(lesson_path(10), **sizes).pictures == 2


def test_the_lesson_on_planning_finds_the_exact_optimum():
    lesson, env = definitions(8), gym.make(SMALL, lam=0.5)
    model, exact = lesson.read_model(env), env.unwrapped.optimal_q(0.9)
    assert lesson.value_iteration(model, 0.9)[-1] == pytest.approx(exact, abs=1e-7)
    best = lesson.policy_iteration(model, 0.9)[-1]
    values = lesson.policy_evaluation(model, np.eye(5)[best], 0.9)
    assert values == pytest.approx(exact.max(axis=1), abs=1e-6)
    shares = lesson.share_of_time_snared(env, model, best)
    assert -200 * shares @ env.unwrapped.weights == pytest.approx(env.unwrapped.evaluate(best))
    assert round(shares[3], 2) == 0.94


@pytest.mark.slow
def test_the_lessons_q_learning_reaches_its_target():
    lesson, env = definitions(9), gym.make(SMALL)
    q = lesson.train(lesson.q_learning, env, 0, lesson.EPISODES)[-1]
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
    assert after_two_steps(definitions(9).METHODS[name]) == pytest.approx(halfway)


@pytest.fixture
def corridor(register):
    """The ranger should walk to the one site and stay there. Random actions score 0."""
    return register("Corridor-v0", like=SMALL, kwargs={"desc": ["H..1"], "risks": [0.2]})


@pytest.mark.parametrize("name", ["Monte Carlo", "SARSA", "Q-learning"])
def test_each_tabular_method_solves_a_corridor(name, corridor):
    lesson, env = definitions(9), gym.make(corridor, max_episode_steps=50)
    q = lesson.train(lesson.METHODS[name], env, 0, 100)[-1]
    assert env.unwrapped.score(q.argmax(axis=1)) > 0.9


@pytest.mark.parametrize(("name", "steps"), [("q_learning", 3_000), ("reinforce", 19_200)])
def test_lesson_10s_own_learners_solve_a_corridor(name, steps, corridor):
    assert getattr(definitions(10), name)(corridor, steps, 0)[-1][1] > 0.9


@pytest.mark.parametrize("name", ["new_dqn", "new_ppo"])
def test_lesson_10s_library_learners_solve_a_corridor(name, corridor):
    lesson = definitions(10)
    assert lesson.train(getattr(lesson, name)(corridor, 0), 8_000)[-1][1] > 0.9


def test_the_solutions_to_lesson_8(run_script):
    answers = run_script(solution_path(8))
    grid = answers.grid
    assert answers.solved == pytest.approx(answers.swept, abs=1e-7)
    optimal_values = answers.solve_values(answers.model, np.eye(5)[answers.best], 0.9)
    assert optimal_values == pytest.approx(grid.optimal_q(0.9).max(axis=1))

    waits_at = [c for c, ends in enumerate(grid.moves) if ends[answers.best[grid.encode(c)]] == c]
    assert waits_at == grid.sites[2:].tolist()
    rule, copying, best = map(grid.evaluate, (answers.rule, answers.waiting_rule, answers.best))
    assert (copying - rule) / (best - rule) == pytest.approx(0.2, abs=0.05)

    assert gym.make(SMALL, lam=2 / 3).unwrapped.weights[3] == pytest.approx(0)
    never_visited = np.mean(1 - 0.92 ** np.arange(1, 201))
    assert [answers.snared[0.66], answers.snared[0.67]] == pytest.approx([never_visited] * 2, 1e-2)
    assert answers.snared[0.67] > answers.snared[0.7] > answers.snared[0.75] > answers.snared[0.8]

    random = grid.evaluate(answers.random_policy)
    assert (best - random) / (answers.best_return - random) == pytest.approx(
        grid.score(answers.best)
    )

    corridor = answers.corridor.unwrapped
    assert corridor.weights.min() > 0
    assert corridor.score(answers.corridor_policies["Rule"]) < 0.8


def test_the_solutions_to_lesson_9(run_script):
    answers = run_script(solution_path(9), EPISODES=5, SEEDS=2, FEW_EPISODES=2, MANY_EPISODES=4)
    assert min(answers.drifts[0.2]) > 2 * max(answers.drifts[0.02])

    # The next states are worth (−7 − 4) / 2 and (−14 − 8) / 2, so the targets are −5.95 and −11.9.
    assert after_two_steps(answers.expected_sarsa) == pytest.approx([-2.975, -10.95])

    assert answers.limits[0] == pytest.approx(answers.grid.optimal_q(0.9))
    planning, model, q = answers.planning, answers.model, answers.limits[0.1]
    exploring = 0.02 + 0.9 * np.eye(5)[q.argmax(axis=1)]
    values = planning.policy_evaluation(model, exploring, 0.9)
    assert q == pytest.approx(planning.look_ahead(model, values, 0.9))
    assert round(q[answers.start].max(), 2) == -4.61

    assert answers.shortfalls.mean() == pytest.approx(9 / 200)
    assert answers.shortfalls[30:].mean() == pytest.approx(9 * 0.9**30 / 170)

    # A ranger who stays at the post lifts nothing, so each snare costs until the episode ends.
    staying = np.full(336, 4)
    played = [answers.played_return(staying, seed) for seed in range(10)]
    assert np.mean(played) == pytest.approx(answers.grid.evaluate(staying), rel=0.1)


def test_the_solutions_to_lesson_10(run_script, register):
    register(LARGE, max_episode_steps=10)
    answers = run_script(solution_path(10), SEEDS=1, BATCHES=3, STEPS=3_200)
    grid = answers.grid
    network = answers.lesson.new_dqn(LARGE, 0).q_net
    assert answers.network_size(8) == sum(p.numel() for p in network.parameters()) == 24_709
    assert answers.table_size(8) == grid.optimal_q(0).size
    assert (answers.table_size(12), answers.network_size(12)) == (1_024_000, 25_221)

    assert answers.ratios[0] > 2
    assert answers.pictures == 1
    assert answers.slopes == {1: [1, 1, 0], -1: [0, -1, -1]}

    seen_as = answers.overlooking(np.arange(grid.n_states), site=4)
    assert grid.decode(seen_as[grid.encode(7, [1, 4, 6])]) == (7, [1, 6])
    assert grid.decode(seen_as[grid.encode(7, [1, 6])]) == (7, [1, 6])
