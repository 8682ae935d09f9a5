import gymnasium as gym
import numpy as np
import pytest
from stable_baselines3.common.env_checker import check_env

from rankedpatrol_env import Park
from rankedpatrol_env.wrappers import BeliefObservation, ContinuousActions, VectorReward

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
