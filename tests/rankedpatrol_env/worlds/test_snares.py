import gymnasium as gym
import numpy as np
import pytest
from scipy import stats

from rankedpatrol_env import Park

ID = "RankedPatrolSnares-v0"
# Hazards of 0.5 and 1.2 in the first location, so S = 2; and no snares in the second.
PARK = Park([[1, 0], [0, 1]], [1 - np.exp([0, -0.5, -1.2]), [0, 0, 0]], [0, 1, 2])


def test_three_rounds_by_hand():
    env = gym.make(ID, park=PARK, lam=0.75).unwrapped  # p = (2, −2), so Γ = (1.25, 0.25).
    env.reset(seed=0)
    assert env.current_detection() == pytest.approx(PARK.detection)
    infos = [env.step([level, 0])[4] for level in (2, 0, 1)]
    second = 0.9 * 0.8 + 0.1 * 2 * (1 - 0.5)
    third = 0.9 * second + 0.1 * 2 * (1 - 0.5 * 0.7)
    kept = np.array([1.2, 2 - second, 2 - third * 0.75])
    for key, expected in {
        "objective": 1.25 * kept,
        "priority": 2 * kept,
        "regret": 1.25 * (2 - kept),
        "benefit": np.c_[kept, 0 * kept],
        "expected_snares": 1 - np.exp([-1.2, 0, -third * 0.25]),
    }.items():
        assert np.array([info[key] for info in infos]) == pytest.approx(expected), key


def test_the_means_are_those_of_whole_snares():
    rules = {"detectability": 0.4, "persistence": 0.7, "deterrence": 0.8, "memory": 0.5}
    copies, rng, full = 20_000, np.random.default_rng(0), 1.2 / 0.4
    envs = gym.make_vec(ID, copies, park=PARK, lam=1, **rules)
    envs.reset(seed=0)
    standing, fear = rng.poisson(full, copies), 0
    for level in (2, 1, 0, 0, 2, 2, 1):
        obs, rewards, *_, info = envs.step(np.tile([level, 0], (copies, 1)))
        lifted = rng.binomial(standing, [0, 0.5, 1.2][level] / full)
        standing -= lifted
        assert obs["snares"][:, 0].mean() == pytest.approx((lifted > 0).mean(), abs=0.015)
        assert info["objective"][0] == pytest.approx(full - standing.mean(), abs=0.04)
        spared = stats.poisson(info["objective"][0])
        assert [np.mean(rewards <= k) for k in range(5)] == pytest.approx(
            spared.cdf(range(5)), abs=0.015
        )
        assert abs(np.cov(rewards, obs["snares"][:, 0])[0, 1]) < 0.02
        fear = max(0.5 * fear, level / 2)
        standing = rng.binomial(standing, 0.7) + rng.poisson(0.3 * full * (1 - 0.8 * fear), copies)


def test_a_certain_find_and_a_huge_stock():
    envs = gym.make_vec(
        ID, 500, park=Park([[1]], [[0, 1]]), detectability=0.01, persistence=0, lam=1
    )
    envs.reset(seed=0)
    steps = [envs.step(np.ones((500, 1), int)) for _ in range(2)]
    assert steps[0][4]["expected_snares"][0] == pytest.approx(0.999)
    assert steps[1][1].mean() == pytest.approx(-np.log(0.001) / 0.01 * (1 - 0.5 * 0.99), rel=0.01)


def test_a_planner_is_told_the_rules():
    problem = gym.make(ID, memory=0.2).unwrapped.problem
    told = problem.detectability, problem.persistence, problem.deterrence, problem.memory
    assert (*told, problem.budget, problem.horizon) == (0.6, 0.9, 0.5, 0.2, 2, 200)
    for wrong in ({"detectability": 0}, {"persistence": 1.1}, {"memory": "long"}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            gym.make(ID, **wrong)


@pytest.mark.parametrize("shown", [True, False])
def test_frames_mark_the_stock_as_hidden(shown):
    text, pixels = (gym.make(ID, render_mode=m, show_stock=shown) for m in ("ansi", "rgb_array"))
    for env in (text, pixels):
        env.reset(seed=0)
    before = pixels.render()
    pixels.step([10, 10] + [0] * 23)
    assert ("hidden stock" in text.render()) == shown
    assert (pixels.render() != before)[60:500, 540:].any() == shown
