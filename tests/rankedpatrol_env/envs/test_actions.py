import gymnasium as gym
import numpy as np
import pandas as pd
import pytest

from rankedpatrol_env import Park
from rankedpatrol_env.wrappers import ContinuousActions

PARK = Park(np.ones((1, 3)), np.tile([0, 0.2, 0.4], (3, 1)), locations=["a", "b", "c"])
SETTINGS = {"park": PARK, "observation": "dict"}
ACTION = pd.Series({"c": 1.0, "a": 0.0, "b": -1.0})


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_continuous_action_is_read_by_its_labels(wrapped):
    env = gym.make("RankedPatrol-v0" if wrapped else "RankedPatrolContinuous-v0", **SETTINGS)
    env = ContinuousActions(env) if wrapped else env
    env.reset(seed=0)
    assert env.step(ACTION)[0]["levels"].tolist() == [1, 0, 2]


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_batch_of_continuous_actions_is_read_by_its_columns(wrapped):
    envs = gym.make_vec(
        "RankedPatrol-v0" if wrapped else "RankedPatrolContinuous-v0", 2, **SETTINGS
    )
    envs = ContinuousActions(envs) if wrapped else envs
    envs.reset(seed=0)
    obs = envs.step(pd.DataFrame([ACTION, -ACTION]))[0]
    assert obs["levels"].tolist() == [[1, 0, 2], [1, 2, 0]]
