import gymnasium as gym
import numpy as np
import pytest
from mo_gymnasium.wrappers import LinearReward
from mo_gymnasium.wrappers.vector import MOAsyncVectorEnv, MOSyncVectorEnv

from rankedpatrol_env.wrappers import VectorReward

MO = "rankedpatrol_env:RankedPatrolMO-v0"


def rewards_of(envs):
    try:
        envs.reset(seed=0)
        return np.array([envs.step(np.full((3, 25), 2))[1] for _ in range(5)])
    finally:
        envs.close()


@pytest.mark.filterwarnings("ignore:.*ERROR")
@pytest.mark.parametrize("mode", ["sync", "async"])
@pytest.mark.parametrize(("env_id", "wrappers"), [(MO, []), ("RankedPatrol-v0", [VectorReward])])
def test_a_batch_that_cannot_hold_a_vector_says_which_can(mode, env_id, wrappers):
    with pytest.raises(ValueError, match=r"native batch.*MOSyncVectorEnv"):
        rewards_of(gym.make_vec(env_id, 3, mode, wrappers=wrappers, horizon=2))


@pytest.mark.parametrize("batch", [MOSyncVectorEnv, MOAsyncVectorEnv])
def test_the_batches_that_are_advised_agree(batch):
    native = rewards_of(gym.make_vec(MO, 3, horizon=2))
    assert native.shape == (5, 3, 2)
    assert rewards_of(batch([lambda: gym.make(MO, horizon=2)] * 3)).tolist() == native.tolist()


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_any_batch_takes_a_reward_that_a_wrapper_has_made_a_number(mode):
    halves = [lambda env: LinearReward(env, np.array([0.5, 0.5]))]
    found = rewards_of(gym.make_vec(MO, 3, mode, wrappers=halves, horizon=2))
    assert found == pytest.approx(rewards_of(gym.make_vec("RankedPatrol-v0", 3, horizon=2)), 1e-5)
