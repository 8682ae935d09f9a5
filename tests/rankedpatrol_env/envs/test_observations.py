import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park
from rankedpatrol_env.wrappers import BeliefObservation

ID = "RankedPatrol-v0"


def test_rescaling_the_belief_keeps_the_weights():
    env = gym.make(ID, observation="belief", park_seed=None)
    scaled = gym.wrappers.RescaleObservation(env, np.float32(0), np.float32(1))
    weights = scaled.reset(seed=0)[0][50:75]
    assert 50 * weights - 25 == pytest.approx(env.unwrapped.problem.weights, abs=1e-5)


@pytest.mark.parametrize(
    ("task", "limit"),
    [
        ({"lam": 0}, 2),
        ({"lam": 0, "priority_scale": 10, "group_weights": [3, 3]}, 30),
        ({"lam": 1, "location_weights": [7, 0]}, 7),
    ],
)
def test_the_bounds_on_the_weights_are_reached_by_the_most_extreme_park(task, limit):
    task |= {"park": Park(np.eye(2), [[0, 1], [0, 1]]), "budget": 1}
    flat, wrapped = (
        gym.make(ID, observation="belief", **task),
        BeliefObservation(gym.make(ID, **task)),
    )
    for env in (flat, wrapped):
        assert env.reset(seed=0)[0] in env.observation_space
    assert flat.reset()[0].max() == flat.observation_space.high.max() == limit
    assert wrapped.observation_space["weights"].low.tolist() == [-limit, -limit]


def test_the_space_is_the_same_for_every_family_and_lam():
    first, second = ({"park": "synthetic", "lam": 0.1}, {"park": "landscape", "lam": 0.9})
    one, other = (gym.make(ID, observation="belief", **task) for task in (first, second))
    assert one.observation_space == other.observation_space
