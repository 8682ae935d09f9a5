import inspect

import gymnasium as gym
import pytest

from rankedpatrol_env import RankedPatrolEnv


@pytest.mark.parametrize("make", [gym.make, gym.make_vec])
def test_no_argument_can_be_set_afterwards(make, env_id):
    env = make(env_id, n_locations=9, budget=2).unwrapped
    names = inspect.signature(type(gym.make(env_id, n_locations=9).unwrapped)).parameters
    for name in names.keys() - {"render_mode"}:
        getattr(env, name)
        with pytest.raises(AttributeError, match=rf"gym\.make\(env_id, {name}=\.\.\.\)"):
            setattr(env, name, 1)
    assert (env.budget, env.n_locations, env.n_groups, env.observation) == (2, 9, 4, "dict")


def test_a_setting_cannot_be_set_through_wrappers():
    env = gym.make("RankedPatrolSnares-v0", memory=0.2)
    assert env.get_wrapper_attr("memory") == 0.2
    with pytest.raises(AttributeError, match=r"gym\.make"):
        env.set_wrapper_attr("memory", 0.5)


def test_a_users_subclass_keeps_its_own_attributes_and_signature():
    class Short(RankedPatrolEnv):
        def __init__(self, rounds=3):
            self.horizon = rounds
            super().__init__(horizon=rounds)
            self.observation = None

    env = Short()
    assert (env.horizon, env.observation, env.problem.horizon) == (3, None, 3)
    assert list(inspect.signature(Short).parameters) == ["rounds"]


def test_a_subclass_cannot_change_an_argument_either():
    class Mine(RankedPatrolEnv):
        def __init__(self, budget=2):
            super().__init__(budget=budget)
            self.budget = budget

    env = Mine()
    with pytest.raises(AttributeError, match="budget is fixed"):
        env.budget = 1
    assert env.budget == env.problem.budget == 2


def test_no_two_environments_share_their_metadata(our_ids):
    for env_id in our_ids:
        first, second = (gym.make(env_id).unwrapped for _ in range(2))
        first.metadata["autoreset_mode"] = "SameStep"
        first.metadata["render_modes"].clear()
        assert "autoreset_mode" not in second.metadata
        assert "ansi" in second.metadata["render_modes"]
