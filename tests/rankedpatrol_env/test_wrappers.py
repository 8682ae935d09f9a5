import contextlib
import copy
import itertools

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils import env_checker
from stable_baselines3.common.env_checker import check_env

from rankedpatrol_env import Park
from rankedpatrol_env.wrappers import (
    BeliefObservation,
    ContinuousActions,
    DiscreteActions,
    VectorReward,
)

CERTAIN = Park([[1, 0], [0, 1]], [[0, 1, 1], [0, 0, 1]], [0, 1, 4])


def test_belief_by_hand():
    env = BeliefObservation(gym.make("RankedPatrol-v0", park=CERTAIN, horizon=4))
    env.reset(seed=0)
    env.step([1, 1])
    obs = env.step([1, 2])[0]
    assert obs in env.observation_space
    assert obs["visits"].tolist() == [0, 0.5, 0, 0, 0.25, 0.25]
    assert obs["find_rates"].tolist() == [0, 1, 0, 0, 0, 1]
    assert (obs["weights"].tolist(), obs["time"].tolist()) == ([1.5, -0.5], [0.5])
    assert not env.reset()[0]["visits"].any()


def test_belief_follows_each_new_park():
    env = BeliefObservation(gym.make("RankedPatrol-v0", park_seed=None))
    for seed in (0, 1):
        assert env.reset(seed=seed)[0]["weights"] == pytest.approx(env.unwrapped.problem.weights)


def test_continuous_actions_take_the_nearest_effort():
    env = ContinuousActions(gym.make("RankedPatrol-v0", park=CERTAIN))
    env.reset(seed=0)
    assert env.step([-1, 1])[0]["levels"].tolist() == [0, 2]
    assert env.step([-0.7, 0.2])[0]["levels"].tolist() == [1, 1]  # Efforts 0.6 and 2.4.
    with pytest.raises(ValueError, match="between -1 and 1"):
        env.step([0, 3])


@pytest.mark.parametrize("make", [gym.make, lambda name, **task: gym.make_vec(name, 2, **task)])
def test_the_continuous_id_is_the_wrapper_on_the_belief(make):
    task = {"horizon": 4, "park_seed": None, "effort_levels": [0, 1, 4]}
    built_in = make("RankedPatrolContinuous-v0", **task)
    wrapped = ContinuousActions(make("RankedPatrol-v0", observation="belief", **task))
    assert built_in.action_space == wrapped.action_space
    assert built_in.observation_space == wrapped.observation_space
    assert env_checker.data_equivalence(built_in.reset(seed=0), wrapped.reset(seed=0), exact=True)
    built_in.action_space.seed(0)
    for _ in range(4):
        action = built_in.action_space.sample()
        assert env_checker.data_equivalence(built_in.step(action), wrapped.step(action), exact=True)


def test_the_continuous_id_passes_both_checkers():
    env_checker.check_env(gym.make("RankedPatrolContinuous-v0").unwrapped, skip_render_check=True)
    check_env(gym.make("RankedPatrolContinuous-v0"))


@pytest.mark.parametrize(
    ("n", "tenths", "budget"),
    [(4, [0, 1, 2, 3], 3), (3, [0, 10, 20, 40, 80], 90), (3, [1, 2, 7], 10), (2, [0, 5], 0)],
)
def test_discrete_actions_list_every_patrol_within_the_budget(n, tenths, budget):
    """Saved models rely on this order."""
    task = {"n_locations": n, "effort_levels": np.divide(tenths, 10), "budget": budget / 10}
    env = DiscreteActions(gym.make("RankedPatrol-v0", **task))
    every = itertools.product(range(len(tenths)), repeat=n)
    expected = [list(levels) for levels in every if sum(tenths[j] for j in levels) <= budget]
    assert env.patrols.tolist() == expected
    assert env.action_space == gym.spaces.Discrete(len(expected))
    env.reset(seed=0)
    for action, levels in enumerate(expected):
        obs, *_, info = env.step(action)
        assert (obs["levels"].tolist(), info["projected"]) == (levels, False)
    for action in (-1, len(expected), 0.5):
        with pytest.raises(ValueError, match="an action must be a whole number"):
            env.step(action)


def test_discrete_actions_pass_the_checker_and_are_rebuilt_from_their_spec(env_id):
    env = DiscreteActions(gym.make(env_id, n_locations=4, effort_levels=3, budget=1))
    check_env(env)
    assert gym.make(env.spec).action_space.n == 1 + 4 + 4 + 6


def test_discrete_actions_take_a_batch():
    task = {"n_locations": 3, "effort_levels": 2, "budget": 1}
    envs = DiscreteActions(gym.make_vec("RankedPatrol-v0", 2, **task))
    envs.reset(seed=0)
    assert envs.action_space == gym.spaces.MultiDiscrete([4, 4])
    assert envs.step([1, 3])[0]["levels"].tolist() == [[0, 0, 1], [1, 0, 0]]
    with pytest.raises(ValueError, match="out of range"):
        envs.step([-1, 0])


@pytest.mark.parametrize(
    ("task", "limit"),
    [({}, "100,000"), ({"n_locations": 5000, "park": "synthetic", "budget": 0.1}, "4,000")],
)
def test_too_many_patrols_are_refused(task, limit):
    with pytest.raises(ValueError, match=f"more than {limit} patrols"):
        DiscreteActions(gym.make("RankedPatrol-v0", **task))


def test_vector_reward_weighs_up_to_the_scalar_one(env_id):
    plain, vector = (
        gym.make(env_id, n_locations=25, lam=0.3, location_weights=np.arange(25)) for _ in range(2)
    )
    vector = VectorReward(gym.wrappers.FlattenObservation(vector))
    for env in (plain, vector):
        env.reset(seed=0)
    for _ in range(10):
        reward = vector.step([2] * 25)[1]
        assert reward in vector.unwrapped.reward_space
        assert reward @ [0.3, 0.7] == pytest.approx(plain.step([2] * 25)[1])


def test_a_stack_passes_the_checker_and_is_rebuilt_from_its_spec(env_id):
    env = ContinuousActions(BeliefObservation(gym.make(env_id)))
    check_env(env)
    assert gym.make(env.spec).observation_space == env.observation_space


@pytest.mark.parametrize("is_compiled", [True, False])
@pytest.mark.parametrize(
    "inner", [gym.wrappers.Autoreset, lambda env: gym.wrappers.RepeatAction(env, 2)]
)
def test_the_vector_reward_counts_the_rounds_that_an_inner_wrapper_plays(
    inner, is_compiled, in_numpy
):
    def make():
        return gym.wrappers.Autoreset(inner(gym.make("RankedPatrol-v0", horizon=4, park_seed=None)))

    with contextlib.nullcontext() if is_compiled else in_numpy():
        plain, vector = make(), VectorReward(make())
        plain.reset(seed=0), vector.reset(seed=0)
        for _ in range(11):
            expected = plain.step([2] * 25)[1]
            assert vector.step([2] * 25)[1] @ [0.5, 0.5] == pytest.approx(expected)


def test_a_belief_starts_afresh_when_an_inner_wrapper_restarts_the_episode():
    task = {"horizon": 3, "park_seed": None}
    inside = BeliefObservation(gym.wrappers.Autoreset(gym.make("RankedPatrol-v0", **task)))
    outside = gym.wrappers.Autoreset(BeliefObservation(gym.make("RankedPatrol-v0", **task)))
    inside.reset(seed=0), outside.reset(seed=0)
    for step in range(1, 10):
        obs = inside.step([2] * 25)[0]
        assert env_checker.data_equivalence(obs, outside.step([2] * 25)[0], exact=True)
        assert obs["time"] == pytest.approx(step % 4 / 3)


@pytest.mark.parametrize(
    ("ours", "name", "make"),
    [
        (
            BeliefObservation,
            "RepeatAction",
            lambda: gym.wrappers.RepeatAction(gym.make("RankedPatrol-v0"), 4),
        ),
        (
            VectorReward,
            "ClipReward",
            lambda: gym.wrappers.ClipReward(gym.make("RankedPatrol-v0"), -9, -8),
        ),
        (
            VectorReward,
            "ClipReward",
            lambda: gym.wrappers.vector.ClipReward(gym.make_vec("RankedPatrol-v0", 2), -9, -8),
        ),
    ],
)
def test_an_inner_wrapper_that_cannot_be_followed_is_named(ours, name, make):
    env = ours(make())
    env.reset(seed=0)
    with pytest.raises(ValueError, match=f"{ours.__name__} cannot follow {name}, which"):
        env.step(env.action_space.sample())


def test_a_copied_environment_can_be_wrapped():
    env = ContinuousActions(copy.deepcopy(gym.make("RankedPatrol-v0")))
    assert env.action(np.ones(25)).tolist() == [10] * 25


@pytest.mark.filterwarnings("ignore:.*(reward returned|different from the unwrapped)")
def test_a_vector_reward_passes_gymnasiums_checker():
    for env in (gym.make("RankedPatrolMO-v0").unwrapped, VectorReward(gym.make("RankedPatrol-v0"))):
        assert env_checker.check_env(env, skip_render_check=True) is None
