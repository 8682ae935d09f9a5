import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from scipy import stats
from stable_baselines3.common.env_checker import check_env as sb3_check_env

from agents import Optimal
from rankedpatrol_env import Park, solve

TINY = Park([[1, 0], [0, 1]], [[0, 0.2, 0.6], [0, 0.5, 0.5]], [0, 1, 2])


def started(env_id="RankedPatrol-v0", seed=0, **arguments):
    env = gym.make(env_id, **arguments)
    env.reset(seed=seed)
    env.action_space.seed(seed)
    return env


def trajectory(env, rounds=20):
    counts = env.action_space.nvec
    actions = np.random.default_rng(0).integers(counts[0], size=(rounds, len(counts)))
    return [env.step(action) for action in actions]


@pytest.mark.parametrize("arguments", [{}, {"park_seed": None, "effort_levels": [0, 1, 2, 4, 8]}])
def test_both_checkers_pass_with_no_warning(env_id, arguments):
    check_env(gym.make(env_id, **arguments).unwrapped)
    sb3_check_env(gym.make(env_id, **arguments))


def test_a_step_by_hand():
    env = started(park=TINY, budget=3, lam=0.75)  # p = (2, −2), so Γ = (1.25, 0.25).
    obs, reward, terminated, truncated, info = env.step([1, 2])
    assert obs["levels"].tolist() == [1, 2]
    assert reward == obs["snares"] @ [1.25, 0.25]
    assert (terminated, truncated, info.pop("projected")) == (False, False, False)
    assert info.pop("benefit") == pytest.approx([0.2, 0.5])
    assert info == pytest.approx(
        {"objective": 0.375, "regret": 0.875 - 0.375, "expected_snares": 0.7, "priority": -0.6}
    )
    obs, *_, info = env.step([2, 2])
    assert (obs["levels"].tolist(), info["projected"]) == ([2, 1], True)


def test_finds_are_independent_with_the_stated_chances():
    env = started(park=TINY, horizon=20_000)
    finds = np.array([env.step([1, 1])[0]["snares"] for _ in range(20_000)])
    pattern = finds[::2] @ [1, 2] + finds[1::2] @ [4, 8]
    one_round = np.kron([0.5, 0.5], [0.8, 0.2])
    assert stats.chisquare(np.bincount(pattern), 10_000 * np.kron(one_round, one_round))[1] > 0.01


def test_luck_does_not_depend_on_earlier_actions():
    idle, busy = started(), started()
    for _ in range(5):
        idle.step([0] * 25)
        busy.step(busy.action_space.sample())
    assert data_equivalence(trajectory(idle), trajectory(busy), exact=True)


def test_an_agent_seeded_alike_cannot_foresee_the_luck():
    env = started(park=Park(np.ones((1, 5000)), [[0, 0.5]] * 5000), seed=7, budget=5000)
    snares = env.step(np.ones(5000))[0]["snares"]
    assert np.mean(snares == (np.random.default_rng(7).random(5000) < 0.5)) == pytest.approx(
        0.5, abs=0.03
    )


def test_without_a_park_seed_each_reset_draws_a_park():
    env = gym.make("RankedPatrol-v0", park_seed=None)
    with pytest.warns(UserWarning, match="after reset"):
        assert env.unwrapped.problem.n_locations == 25
    parks = []
    for seed in (3, None, np.int64(3)):
        env.unwrapped.reset(seed=seed)
        parks.append(env.unwrapped.park)
    assert parks[0] == parks[2] != parks[1]


def test_the_episode_ends_at_any_horizon(env_id):
    env = started(env_id, horizon=700)
    ends = [step[2:4] for step in trajectory(env, 700)]
    assert ends == [(False, False)] * 699 + [(False, True)]
    with pytest.raises(gym.error.ResetNeeded, match="round 700"):
        env.step([0] * 25)
    obs, _ = env.reset()
    assert not obs["levels"].any()
    assert not obs["snares"].any()


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_in_mid_episode_goes_on_identically(env_id, clone):
    env = started(env_id, render_mode="rgb_array", park_seed=None, horizon=50)
    trajectory(env)
    frame = env.render()
    twin = clone(env)
    assert np.array_equal(twin.render(), frame)
    assert data_equivalence(trajectory(twin), trajectory(env), exact=True)


@pytest.mark.parametrize("form", [list, tuple, np.float32, np.float64, np.uint8, np.int32])
def test_actions_in_any_form(form):
    action = form([2, 0])
    assert started(park=TINY).step(action)[0]["levels"].tolist() == [2, 0]


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ([np.nan, 0], "NaN"),
        ([0.5, 0], "fraction"),
        ([0], "length 2"),
        (np.zeros((1, 2), int), "shape"),
        (np.array([0, 3]), r"action\[1\] is 3, out of range"),
        (np.array([-1, 0]), "out of range"),
        (["1", "2"], "numbers"),
        (None, "shape"),
    ],
)
def test_a_bad_action_names_the_cause_and_changes_nothing(action, cause):
    env, twin = started(park=TINY).unwrapped, started(park=TINY)
    with pytest.raises(ValueError, match=cause):
        env.step(action)
    for _ in range(10):
        assert data_equivalence(env.step([1, 1]), twin.step([1, 1]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"lam": 1.5}, "lam"),
        ({"horizon": 0}, "horizon"),
        ({"budget": -1}, "budget"),
        ({"effort_levels": [1, 2]}, "least possible patrol"),
        ({"effort_levels": 1}, "effort_levels"),
        ({"park": "lanscape"}, "Did you mean 'landscape'"),
        ({"park": TINY, "n_locations": 9}, "families only"),
        ({"park": TINY, "effort_levels": 11}, "leave effort_levels out"),
        ({"group_weights": [1, 2]}, "group_weights"),
        ({"n_locations": 10**6}, "100,000"),
        ({"park_seed": -1}, "park_seed"),
    ],
)
def test_impossible_settings_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        gym.make("RankedPatrol-v0", **arguments)


@pytest.mark.parametrize(
    ("env_id", "off"),
    [
        ("RankedPatrolSeasonal-v0", {"period": None}),
        ("RankedPatrolSeasonal-v0", {"amplitude": 0}),
        ("RankedPatrolDeterrence-v0", {"deterrence": 0}),
    ],
)
def test_with_the_change_off_each_is_the_stationary_environment(env_id, off):
    plain = trajectory(started())
    assert data_equivalence(trajectory(started(env_id, **off)), plain, exact=True)
    assert not data_equivalence(trajectory(started(env_id)), plain)


def test_seasons_by_hand():
    other = Park(TINY.density, [[0, 0, 0], [0, 0.1, 0.9]], [0, 1, 2])
    env = started("RankedPatrolSeasonal-v0", park=TINY, other_park=other, period=4, budget=2, lam=1)
    infos = [env.step([2, 0])[4] for _ in range(5)]
    assert [info["objective"] for info in infos] == pytest.approx([0.6, 0.3, 0, 0.3, 0.6])
    assert [info["regret"] for info in infos] == pytest.approx([0.1, 0.4, 0.9, 0.4, 0.1])


def test_optimal_follows_the_seasons():
    env = started("RankedPatrolSeasonal-v0", period=20).unwrapped
    agent = Optimal(env.problem, env.park, detection=env.current_detection)
    assert [env.step(agent.act({}))[4]["regret"] for _ in range(20)] == [0] * 20


def test_deterrence_by_hand():
    env = started("RankedPatrolDeterrence-v0", park=TINY, deterrence=0.5, recovery=0.2, lam=1)
    infos = [env.step([level, 0])[4] for level in (2, 1, 2)]
    activity = np.array([1, 0.5, 0.5 * 0.75 + 0.2 * 0.5])
    assert [info["objective"] for info in infos] == pytest.approx(activity * [0.6, 0.2, 0.6])
    assert infos[2]["regret"] == pytest.approx(1.1 - activity[2] * 0.6)


def test_by_default_a_rotation_beats_the_best_fixed_patrol():
    def earned(patrols):
        env.reset(seed=0)
        return sum(env.step(patrols[t % len(patrols)])[4]["objective"] for t in range(500))

    env = started("RankedPatrolDeterrence-v0").unwrapped
    levels, values = env.problem.effort_levels, env.problem.weights[:, None] * env.park.detection
    # Under a fixed patrol the locations do not interact, so the best one is a knapsack.
    activity, total = np.ones(11), np.zeros(11)
    for _ in range(500):
        total += activity
        activity = activity * (1 - levels) + (1 - activity)
    fixed = solve(values * total, levels, 5)
    myopic = Optimal(env.problem, env.park, detection=env.current_detection)
    rotation = [env.step(myopic.act({}))[0]["levels"] for _ in range(100)][-60:]
    assert earned(rotation) > 1.05 * earned([fixed])
