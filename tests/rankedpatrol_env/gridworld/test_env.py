import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from scipy import stats
from stable_baselines3.common.env_checker import check_env as check_for_sb3

from rankedpatrol_env.gridworld import GridEnv

ID = "RankedPatrolGrid-v0"
NORTH, EAST, SOUTH, WEST, STAY = range(5)


@pytest.mark.parametrize("observation", ["index", "flat"])
def test_both_checkers_pass(grid_id, observation):
    check_env(gym.make(grid_id, observation=observation).unwrapped)
    check_for_sb3(gym.make(grid_id, observation=observation))


def test_the_two_maps():
    small, large = gym.make(ID), gym.make("RankedPatrolGrid8x8-v0")
    assert (small.observation_space, small.action_space) == tuple(
        map(gym.spaces.Discrete, (336, 5))
    )
    assert large.observation_space == gym.spaces.Box(0, 1, (50 + 8,), np.float32)
    assert small.reset()[0] == 10 * 16
    assert large.reset()[0].nonzero()[0].tolist() == [28]
    by_group = np.array([18, 14, 10, 6]) / 15
    assert small.unwrapped.weights == pytest.approx(by_group)
    assert large.unwrapped.weights == pytest.approx(by_group[[0, 1, 3, 2, 2, 3, 0, 1]])


def test_a_group_is_spread_over_its_sites():
    """Three sites and two groups: p = 3 × (1/2, −1, 1/2)."""
    env = GridEnv(desc=["12H1"], risks=[0.1, 0.1], lam=0.5)
    assert env.weights.tolist() == [1.25, -1, 1.25]


def test_steps_by_hand():
    """Every empty site gets a snare at once, and no move slips. Γ is (1.2, 0.4)."""
    task = {"desc": ["1H#", "..2"], "risks": [1, 1], "slip": 0}
    env, flat = gym.make(ID, **task), gym.make(ID, observation="flat", **task)
    assert env.reset(seed=0) == (4, {})
    flat.reset(seed=0)
    for action, cell, snares, reward in [
        (EAST, 1, [1, 1], -1.6),  # Into a wall.
        (NORTH, 1, [1, 1], -1.6),  # Off the map.
        (WEST, 0, [0, 1], -0.4),
        (STAY, 0, [0, 1], -0.4),  # A snare that is set under the ranger is lifted at once.
        (SOUTH, 2, [1, 1], -1.6),
        (EAST, 3, [1, 1], -1.6),
        (EAST, 4, [1, 0], -1.2),
    ]:
        state = 4 * cell + snares[0] + 2 * snares[1]
        assert env.step(action) == (state, pytest.approx(reward), False, False, {})
        assert flat.step(action)[0].tolist() == [*np.eye(5)[cell], *snares]
        assert env.unwrapped.s == flat.unwrapped.s == state


def test_moves_slip_and_snares_are_set_at_the_stated_rates():
    env, draws = GridEnv(desc=["1H.2"], risks=[0.3, 0.6], slip=0.4), 10_000
    env.reset(seed=0)
    counts = np.zeros((2, 2, 2))  # Whether the move slipped, and whether each site got a snare.
    for _ in range(draws):
        env.s = env.encode(env.post)
        cell, snares = env.decode(env.step(EAST)[0])
        counts[int(cell == env.post), int(0 in snares), int(1 in snares)] += 1
    independent = np.einsum("a,b,c", [0.6, 0.4], [0.7, 0.3], [0.4, 0.6])
    assert stats.chisquare(counts.ravel(), draws * independent.ravel()).pvalue > 0.001


def test_an_episode_is_truncated_after_200_steps(grid_id):
    env = gym.make(grid_id)
    env.reset(seed=np.int64(0))
    assert [env.step(STAY)[2:4] for _ in range(200)] == [(False, False)] * 199 + [(False, True)]


def test_a_state_can_be_set_and_read(grid):
    assert grid.encode(2, [3, 0]) == 2 * 16 + 1 + 8
    grid.s = np.int64(41)
    assert (grid.s, grid.decode(41)) == (41, (2, [0, 3]))
    for wrong in (-1, 336, 1.5, None):
        with pytest.raises(ValueError, match="from 0 to 335"):
            grid.s = wrong
    for wrong in ([1, 0, 0, 1], [False, True], 3):
        with pytest.raises(ValueError, match="site numbers, each once"):
            grid.encode(2, wrong)


def test_all_observations_are_those_of_the_states():
    env = GridEnv(observation="flat", slip=1, risks=[0] * 4)
    table = env.all_observations()
    assert (table.shape, table.dtype) == ((336, 25), np.float32)
    for state in range(336):
        env.s = state
        observation = env.step(STAY)[0]
        assert observation.tolist() == table[env.s].tolist()


@pytest.mark.parametrize("action", [1, 1.0, np.int8(1), np.array(1)])
def test_an_action_in_any_form(action):
    assert GridEnv(desc=["H1"], risks=[0], slip=0).step(action)[0] == 2


@pytest.mark.parametrize("action", [-1, 5, 0.5, "1", None, [1, 2], np.nan])
def test_a_bad_action_is_refused(grid, action):
    with pytest.raises(ValueError, match="an action must be a whole number from 0 to 4"):
        grid.step(action)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"desc": ["1H.", "2."]}, r"ragged: desc\[1\] has 2 cells, and desc\[0\] has 3"),
        ({"desc": ["1.2"]}, "one post, H, and has 0"),
        ({"desc": ["H1H"]}, "one post, H, and has 2"),
        ({"desc": ["1H#", ".#2"]}, r"site 2 at desc\[1\]\[2\] cannot be reached"),
        ({"desc": ["1H2"]}, "each of the map's 2 groups, not 4"),
        ({"desc": ["1H3"]}, r"groups are \[1, 3\]"),
        ({"desc": [".H."]}, "no site"),
        ({"desc": ["1H0"]}, r"desc\[0\]\[2\] is '0'"),
        ({"desc": ["1H\x1b"]}, r"is '\\x1b'"),
        ({"desc": "1H2"}, "list of strings"),
        ({"desc": []}, "list of strings"),
        ({"desc": [[1, 2]]}, "list of strings"),
        ({"risks": [0.1, 0.1, 2, 0.1]}, "risk of group 3 must be between 0 and 1"),
        ({"risks": 0.1}, "4 groups, not 1"),
        ({"slip": 1.2}, "slip"),
        ({"lam": -1}, "lam"),
        ({"observation": "dict"}, "index, flat"),
    ],
)
def test_a_bad_setting_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        gym.make(ID, **arguments)


@pytest.mark.parametrize("name", ["desc", "risks", "slip", "lam", "weights", "post"])
def test_a_setting_cannot_be_changed_behind_the_transition_table(grid, name):
    with pytest.raises(AttributeError, match=r"gym\.make"):
        setattr(grid, name, 0)


def test_options_are_not_silently_ignored(grid):
    with pytest.warns(UserWarning, match="no options"):
        grid.reset(options={"s": 3})


def test_a_huge_map_runs_flat_and_the_exact_tools_refuse_it():
    task = {"desc": ["H" + "1" * 39] + ["2" * 40] * 29, "risks": [0.5, 0.5]}
    with pytest.raises(ValueError, match='observation="flat"'):
        gym.make(ID, **task)
    env = GridEnv(observation="flat", **task)
    env.s = env.n_states - 1
    assert env.step(STAY)[0][1200:].sum() == 1198
    for tool in (
        lambda: env.P,
        lambda: env.evaluate(lambda obs: 0),
        lambda: env.score(lambda obs: 0),
        lambda: env.optimal_q(0.9),
        lambda: env.draw_policy(lambda obs: 0),
        env.all_observations,
    ):
        with pytest.raises(ValueError, match=r"1,200 × 2\^1199 states.*at most 500,000"):
            tool()


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_in_mid_episode_goes_on_identically(clone):
    env = gym.make(ID, render_mode="rgb_array")
    env.reset(seed=0)
    for t in range(30):
        env.step(t % 5)
    env.render()
    outcomes = env.unwrapped.P[7]
    twin = clone(env)
    assert twin.unwrapped.P[7] == outcomes
    assert not twin.unwrapped.weights.flags.writeable
    assert [twin.step(t % 3) for t in range(50)] == [env.step(t % 3) for t in range(50)]


def test_it_needs_no_numba(python):
    play = (
        "import sys; sys.modules['numba'] = None; import gymnasium as gym; "
        f"env = gym.make('rankedpatrol_env:{ID}'); env.reset(); env.step(0); "
        "print(round(env.unwrapped.score(env.unwrapped.optimal_q(0.9).argmax(1)), 2), "
        "'matplotlib' in sys.modules)"
    )
    assert python("-c", play) == "1.0 False\n"
