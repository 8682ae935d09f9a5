import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

from rankedpatrol_env import RankedPatrolVectorEnv


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize("arguments", [{}, {"park_seed": None, "effort_levels": [0, 1, 2, 4, 8]}])
def test_equals_sync_vector_env_across_episode_ends(env_id, mode, arguments):
    native = gym.make_vec(env_id, 3, horizon=4, autoreset_mode=mode, **arguments)
    sync = gym.make_vec(env_id, 3, "sync", {"autoreset_mode": mode}, horizon=4, **arguments)
    assert isinstance(native, RankedPatrolVectorEnv)
    assert (native.observation_space, native.action_space) == (
        sync.observation_space,
        sync.action_space,
    )
    assert data_equivalence(native.reset(seed=5), sync.reset(seed=5), exact=True)
    native.action_space.seed(0)
    for t in range(16):
        actions = native.action_space.sample()
        ours, theirs = native.step(actions), sync.step(actions)
        assert data_equivalence(ours, theirs, exact=True), t
        mask = ours[3] if mode is AutoresetMode.DISABLED else np.zeros(3, bool)
        mask = mask | [False, t == 1, False]  # From here on the copies are out of step.
        if mask.any():
            resets = [envs.reset(options={"reset_mask": mask.copy()}) for envs in (native, sync)]
            assert data_equivalence(*resets, exact=True)


def test_works_in_spawned_processes():
    spawned = gym.make_vec("rankedpatrol_env:RankedPatrol-v0", 2, "async", {"context": "spawn"})
    native = gym.make_vec("RankedPatrol-v0", 2)
    try:
        for envs in (spawned, native):
            envs.reset(seed=[4, 9])
        actions = np.full((2, 25), 7)
        assert data_equivalence(spawned.step(actions), native.step(actions), exact=True)
    finally:
        spawned.close()


def test_misuse_names_the_cause():
    envs = gym.make_vec("RankedPatrol-v0", 2, horizon=1, autoreset_mode="Disabled")
    zeros = np.zeros((2, 25), int)
    with pytest.raises(gym.error.ResetNeeded, match="first step"):
        envs.step(zeros)
    envs.reset(seed=0)
    with pytest.raises(ValueError, match=r"action\[0, 0\] is 11"):
        envs.step(zeros + 11)
    envs.step(zeros)
    with pytest.raises(gym.error.ResetNeeded, match="reset_mask"):
        envs.step(zeros)
