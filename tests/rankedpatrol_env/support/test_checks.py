"""A pandas table is read by its labels, wherever they name locations or groups."""

import gymnasium as gym
import pandas as pd
import pytest

from rankedpatrol_env import Park, Problem
from rankedpatrol_env.gridworld import GridEnv

NAMES = {"groups": ["ox", "pig"], "locations": ["a", "b", "c"]}
PARK = Park(
    [[1, 2, 3], [4, 5, 6]], [[0, 0.1], [0, 0.2], [0, 0.3]], features=[[1], [2], [3]], **NAMES
)


def test_a_parks_tables():
    density = pd.DataFrame([[6, 4, 5], [3, 1, 2]], ["pig", "ox"], ["c", "a", "b"])
    detection = pd.DataFrame([[0, 0.3], [0, 0.2], [0, 0.1]], ["c", "b", "a"])
    features = pd.DataFrame([[1], [2], [3]], [2, 0, 1])  # As sorting a table leaves its index.
    assert Park(density, detection, features=features, **NAMES) == PARK


def test_weights_risks_and_actions():
    c, alpha = pd.Series({"c": 3, "a": 1, "b": 2}), pd.Series({"pig": 5, "ox": 4})
    by_name = Problem.from_park(PARK, location_weights=c, group_weights=alpha)
    assert by_name == Problem.from_park(PARK, location_weights=[1, 2, 3], group_weights=[4, 5])
    assert GridEnv(desc=["1H2"], risks=pd.Series({2: 0.2, 1: 0.1})).risks.tolist() == [0.1, 0.2]
    env = gym.make("RankedPatrol-v0", park=PARK)
    env.reset()
    assert env.step(pd.Series({"c": 1, "b": 0, "a": 0}))[0]["levels"].tolist() == [0, 0, 1]


@pytest.mark.parametrize("labels", [["a", "b", "z"], ["a", "b", "b"], [2, 0, 1]])
def test_labels_that_suggest_another_order_are_refused(labels):
    with pytest.raises(ValueError, match=r"location_weights has labels.*to_numpy"):
        Problem.from_park(PARK, location_weights=pd.Series([1, 2, 3], labels))
