import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import GRID_IDS


@pytest.fixture(params=GRID_IDS)
def grid_id(request):
    return request.param


@pytest.fixture
def grid():
    return gym.make("RankedPatrolGrid-v0").unwrapped


@pytest.fixture(scope="session")
def matrices():
    """From `P` alone: the (S, 5, S) probabilities and the (S, 5) expected rewards."""

    def build(env):
        chances, rewards = np.zeros((len(env.P), 5, len(env.P))), np.zeros((len(env.P), 5))
        for state, by_action in env.P.items():
            for action, outcomes in by_action.items():
                for chance, next_state, reward, _ in outcomes:
                    chances[state, action, next_state] += chance
                    rewards[state, action] += chance * reward
        return chances, rewards

    return build
