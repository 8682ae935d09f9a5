"""The round in NumPy: by hand, and bit for bit against its compiled twin."""

import pickle

import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park
from rankedpatrol_env.envs import beliefs
from rankedpatrol_env.oracle.projection import project_each, within_budget
from rankedpatrol_env.simulation import kernels
from rankedpatrol_env.support import splitmix

TASKS = [
    {"n_locations": 25, "budget": 5, "effort_levels": 11},
    {"n_locations": 9, "budget": 11, "effort_levels": [0, 1, 2, 4, 8], "park_seed": None},
    {"n_locations": 1, "budget": 0.5, "effort_levels": 3, "location_weights": [-1.0]},
    {"n_locations": 40, "budget": 30, "effort_levels": 2, "park": "synthetic", "n_groups": 7},
]


def bits(thing):
    if isinstance(thing, dict):
        return {key: bits(value) for key, value in thing.items()}
    if isinstance(thing, tuple | list):
        return [bits(part) for part in thing]
    return np.asarray(thing).dtype, np.asarray(thing).tobytes()


def play(env, rounds):
    seen = [env.reset(seed=0)]
    env.action_space.seed(0)
    for t in range(rounds):
        seen.append(env.step(env.action_space.sample() // (1 + t % 4)))
    return bits(seen)


def test_a_round_by_hand(in_numpy, monkeypatch):
    """Γ = 0.5 + 0.5 p, where p = 2 (d_1 − d_2) = (1, −1)."""
    monkeypatch.setattr(kernels, "_round_of_the_paper", None)
    park = Park([[3, 1], [1, 3]], [[0, 0.5, 1], [0, 1, 1]], [0, 1, 2])
    with in_numpy():
        env = gym.make("RankedPatrol-v0", park=park, budget=2)
        env.reset(seed=0)
        obs, reward, *_, info = env.step([2, 2])
    assert (obs["levels"].tolist(), obs["snares"][1], reward) == ([1, 1], 1, obs["snares"][0])
    assert info.pop("benefit").tolist() == [0.625, 0.875]
    expected = {"expected_snares": 1.5, "priority": -0.5, "objective": 0.5, "regret": 0.5}
    assert info == expected | {"projected": True}


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("form", ["dict", "belief"])
def test_numpy_and_the_kernels_give_the_same_bits(in_numpy, env_id, task, form):
    def both():
        single = gym.make(env_id, horizon=90, observation=form, **task)
        batch = gym.make_vec(env_id, 3, horizon=4, observation=form, **task)
        return play(single, 90), play(batch, 12)

    compiled = both()
    with in_numpy():
        assert both() == compiled


def test_an_episode_goes_on_across_the_switch(in_numpy, env_id):
    env = gym.make(env_id, observation="belief", **TASKS[0])
    with in_numpy():
        play(env, 5)
        twin = pickle.loads(pickle.dumps(env))
        expected = bits([twin.step([3] * 25) for _ in range(5)])
    assert bits([env.step([3] * 25) for _ in range(5)]) == expected


@pytest.mark.parametrize("level", [-1, 11, 2**40])
def test_a_level_out_of_range_changes_nothing(in_numpy, level):
    with in_numpy():
        env, other = gym.make("RankedPatrol-v0"), gym.make("RankedPatrol-v0")
        assert play(env, 2) == play(other, 2)
        with pytest.raises(ValueError, match=r"action\[24\] .* out of range"):
            env.step(np.array([0] * 24 + [level]))
        assert bits(env.step([2] * 25)) == bits(other.step([2] * 25))


@pytest.mark.parametrize("costs", [[0, 1], [0, 1, 2, 3, 4], [0, 1, 3]])
@pytest.mark.parametrize("copies", [1, 30])
def test_the_projections_agree(costs, copies):
    rng, costs = np.random.default_rng(0), np.array(costs)
    for capacity in range(6 * costs[-1] + 1):
        patrols, changed = rng.integers(len(costs), size=(copies, 6)), np.zeros(copies)
        nearest, over = within_budget(patrols, costs, capacity)
        project_each(patrols, costs, capacity, changed)
        assert nearest.tolist() == patrols.tolist()
        assert np.all(over == changed)


def test_the_random_numbers_are_splitmix64s(in_numpy):
    """The generator's first two outputs from a state of 0."""
    expected = [[(z >> 11) / 2**53 for z in (0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4)]]
    first = np.array([0]), np.array([1]), 2, 0
    assert splitmix.uniforms(*first).tolist() == expected
    with in_numpy():
        assert splitmix.uniforms(*first).tolist() == expected


def test_a_belief_fades_and_outlasts_its_horizon_alike(in_numpy):
    def replayed():
        belief = beliefs.Beliefs(1, 2, np.array([0, 1.0, 3]), horizon=5)
        for t in range(150):
            belief.add(np.array([[2 * (t == 0), t % 3]]), np.array([[0, t % 2]], np.int8))
        assert belief.values[0, -2] == 1  # The share of the episode that has been played.
        assert beliefs.belief_parts(belief.values[0], 2)["visits"].sum() == pytest.approx(2)
        return belief.values.tobytes()

    compiled = replayed()
    with in_numpy():
        assert replayed() == compiled
