import gymnasium as gym
import numpy as np
import pytest

from benchmarks.lessons import lesson_06
from examples.instructors.lesson_code import definitions, lesson_path, solution_path

SMALL = "RankedPatrolGrid-v0"


def test_the_lesson_supports_its_conclusions(run_script):
    lesson = run_script(lesson_path(6))
    assert lesson.pictures == 4
    assert [claim for claim, holds in lesson_06.claims(lesson).items() if not holds] == []


def test_policy_iteration_finds_the_exact_optimum():
    lesson, env = definitions(6), gym.make(SMALL, lam=0.5)
    model, exact = lesson.read_model(env), env.unwrapped.optimal_q(0.9)
    best = lesson.policy_iteration(model, 0.9)[-1]
    values = lesson.policy_evaluation(model, np.eye(5)[best], 0.9)
    assert values == pytest.approx(exact.max(axis=1), abs=1e-6)
    shares = lesson.share_of_time_snared(env, model, best)
    assert -200 * shares @ env.unwrapped.weights == pytest.approx(env.unwrapped.evaluate(best))
    assert round(shares[3], 2) == 0.94


def test_the_answers_to_the_questions(run_script):
    answers = run_script(solution_path(6))
    grid = answers.grid
    values, _ = answers.value_iteration(*answers.model, 0.9)
    assert values == pytest.approx(grid.optimal_q(0.9).max(axis=1), abs=1e-6)
    assert answers.solve_values(*answers.model, np.eye(5)[answers.best], 0.9) == pytest.approx(
        values
    )

    waits_at = [c for c, ends in enumerate(grid.moves) if ends[answers.best[grid.encode(c)]] == c]
    assert waits_at == grid.sites[2:].tolist()
    rule, copying, best = map(grid.evaluate, (answers.rule, answers.waiting_rule, answers.best))
    assert (copying - rule) / (best - rule) == pytest.approx(0.2, abs=0.05)

    assert gym.make(SMALL, lam=2 / 3).unwrapped.weights[3] == pytest.approx(0)
    never_visited = np.mean(1 - 0.92 ** np.arange(1, 201))
    assert [answers.snared[0.66], answers.snared[0.67]] == pytest.approx([never_visited] * 2, 1e-2)
    assert answers.snared[0.67] > answers.snared[0.7] > answers.snared[0.75] > answers.snared[0.8]

    random = grid.evaluate(np.full((grid.n_states, 5), 0.2))
    assert (best - random) / (answers.best_return - random) == pytest.approx(
        grid.score(answers.best)
    )
