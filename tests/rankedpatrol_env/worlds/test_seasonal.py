import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park

ID = "RankedPatrolSeasonal-v0"
# With λ = 1 and a budget of 1, the best patrol takes the greater of the two chances.
PARK = Park([[1, 1]], [[0, 0.9], [0, 0.1]], [0, 1])
TASK = {"park": PARK, "budget": 1, "lam": 1}


def curves_of_the_other_season(**arguments):
    env = gym.make(ID, period=2, **arguments).unwrapped
    env.reset(seed=0)
    env.step([0] * env.problem.n_locations)
    return env.current_detection()


@pytest.mark.parametrize(
    ("arguments", "amplitude", "period"),
    [({}, 1, 1000), ({"amplitude": 0.8, "period": 7.5}, 0.8, 7.5)],
)
def test_the_chances_follow_a_cosine(arguments, amplitude, period):
    env = gym.make(ID, **TASK, **arguments)
    env.reset(seed=0)
    infos = [env.step([1, 0])[4] for _ in range(20)]
    chance = 0.9 - 0.8 * amplitude * np.sin(np.pi * np.arange(20) / period) ** 2
    assert [info["objective"] for info in infos] == pytest.approx(chance)
    assert [info["regret"] for info in infos] == pytest.approx(np.maximum(1 - 2 * chance, 0))


def test_locations_trade_curves_in_the_order_of_their_risk_over_all_levels():
    """The first location is the safest at the greatest effort, but the riskiest over all."""
    curves = np.array([[0, 0.5, 0.5], [0, 0, 0.6], [0, 0.1, 0.7]])
    other = curves_of_the_other_season(park=Park([[1, 1, 1]], curves, [0, 1, 2]))
    assert other == pytest.approx(curves[[1, 0, 2]])


def test_the_same_family_gives_the_other_season_another_park():
    usual = gym.make(ID, park="synthetic").unwrapped.park.detection
    other = curves_of_the_other_season(park="synthetic", other_park="synthetic")
    assert not np.allclose(other, usual)


@pytest.mark.parametrize(("other", "told"), [(1, 2), (3, 3)])
def test_the_lipschitz_bound_holds_in_both_seasons(other, told):
    usual, other = (Park([[1]], [[0, 0.5]], [0, 1], lipschitz=bound) for bound in (2, other))
    assert gym.make(ID, park=usual, other_park=other).unwrapped.problem.lipschitz == told


def test_each_copy_in_a_batch_has_the_regret_of_its_own_day():
    envs = gym.make_vec(ID, 2, period=4, **TASK)
    envs.reset(seed=0)
    envs.step([[0, 0]] * 2)
    envs.reset(options={"reset_mask": np.array([False, True])})
    assert envs.step([[0, 0]] * 2)[4]["regret"] == pytest.approx([0.5, 0.9])


def test_each_copy_in_a_batch_has_the_regret_of_its_own_park():
    task, idle = {"period": 4, "park_seed": None}, np.zeros((2, 25), int)
    native, separate = gym.make_vec(ID, 2, **task), gym.make_vec(ID, 2, "sync", **task)
    for envs in (native, separate):
        envs.reset(seed=0)
    for _ in range(3):
        assert native.step(idle)[4]["regret"] == pytest.approx(separate.step(idle)[4]["regret"])
