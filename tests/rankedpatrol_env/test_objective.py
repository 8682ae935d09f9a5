import itertools

import gymnasium as gym
import numpy as np
import pytest

from agents import Optimal
from rankedpatrol_env import Park, Problem, objective

DENSITY = [[1, 0], [0.5, 0.5], [0, 1]]


def test_by_hand():
    assert objective.benefit(DENSITY, [0.8, 0.2]) == pytest.approx([0.8, 0.5, 0.2])
    p = objective.priority_weights(DENSITY)
    assert p == pytest.approx([2 / 3, -2 / 3])
    assert objective.priority(p, [0.8, 0.2]) == pytest.approx((0.3 + 0.6 + 0.3) / 3)
    assert objective.weights(0.25, p, [2, 4]) == pytest.approx([1, 0.5])


@pytest.mark.parametrize(
    ("benefits", "tau"),
    [([3, 2, 1], 1), ([1, 2, 3], -1), ([3, 1, 2], 1 / 3), ([2, 2, 1], 2 / 3), ([5], 0)],
)
def test_kendall_tau(benefits, tau):
    assert objective.kendall_tau(benefits) == pytest.approx(tau)


def test_weighted_rank_and_reward_follow_the_sum_over_pairs():
    rng = np.random.default_rng(0)
    park, alpha, c = Park(rng.random((4, 6))), [2.5, 2, 1, 1], rng.normal(size=6)
    problem = Problem.from_park(park, lam=0.3, group_weights=alpha, location_weights=c)
    d = park.density
    p = sum(alpha[g] * d[g] - alpha[h] * d[h] for g, h in itertools.combinations(range(4), 2)) / 6
    assert problem.weights == pytest.approx(0.3 * c + 0.7 * 6 * p)
    printed = Problem.from_park(park, group_weights=alpha, priority_scale=1)
    assert printed.priority_weights == pytest.approx(p)


def test_one_group_has_no_priority():
    assert not Problem.from_park(Park([[1, 2, 3]])).priority_weights.any()


@pytest.mark.parametrize("lam", ["0.3", "0.8"])
def test_weights_and_optimum_match_the_authors_program(reference, lam):
    for park, by_lam in reference:
        env = gym.make("RankedPatrol-v0", park=park, lam=float(lam))
        obs, _ = env.reset(seed=0)
        problem, expected = env.unwrapped.problem, by_lam[lam]["optimum"]
        assert problem.weights == pytest.approx(by_lam[lam]["weights"], abs=1e-9)
        obs, *_, info = env.step(Optimal(problem, park).act(obs))
        assert obs["levels"].tolist() == expected["levels"]
        assert info["regret"] == 0
        for key in ("objective", "expected_snares", "priority"):
            assert info[key] == pytest.approx(expected[key], abs=1e-9)
        assert objective.kendall_tau(info["benefit"]) == pytest.approx(expected["kendall_tau"])


def test_a_patrol_that_is_very_nearly_the_best_has_regret():
    park = Park([[1, 1]], [[0, 0.5], [0, 0.5 + 1e-10]], [0, 1])
    env = gym.make("RankedPatrol-v0", park=park, budget=1, lam=1)
    env.reset(seed=0)
    assert env.step([1, 0])[4]["regret"] == pytest.approx(1e-10, rel=1e-4, abs=0)


def test_the_total_regret_adds_up_over_the_rounds(in_numpy):
    def headline():
        park = Park([[1, 1]], [[0, 0.2], [0, 0.9]], [0, 1])
        env = gym.make("RankedPatrol-v0", park=park, budget=1, lam=1, render_mode="ansi")
        env.reset(seed=0)
        for patrol in ([1, 0], [0, 1], [0, 0]):
            env.step(patrol)
        return env.render().splitlines()[0]

    assert headline().endswith("total regret 1.6")  # 0.7 + 0 + 0.9
    with in_numpy():
        assert headline().endswith("total regret 1.6")
