"""What is loaded when, and what every later release must still open and repeat."""

import json
import pkgutil
import shutil
from pathlib import Path

import gymnasium as gym
import numpy as np
import pandas as pd
import pytest

import agents
from rankedpatrol import Results
from rankedpatrol_env import Park

STORED = Path(__file__).parent / "data" / "stored"
TRAJECTORIES = json.loads((STORED / "trajectories.json").read_text())
OBSERVED = json.loads((STORED / "trajectories-observed.json").read_text())
HEAVY = "print(sorted({%s} & sys.modules.keys()))"


def test_the_library_loads_nothing_heavy(python):
    play = (
        "import sys, gymnasium, agents; env = gymnasium.make('RankedPatrol-v0'); "
        "agent = agents.make('ppo-pretrained', env.unwrapped.problem); "
        "env.step(agent.act(env.reset()[0])); "
    )
    assert python("-c", play + HEAVY % "'torch', 'pandas', 'matplotlib', 'pulp'") == "[]\n"


def test_without_a_new_gymnasium_single_environments_play_and_batches_are_refused(python):
    """The wheel check plays them under Gymnasium 0.29 itself."""
    play = (
        "import gymnasium as gym; del gym.vector.AutoresetMode; import agents, rankedpatrol_env; "
        "rankedpatrol_env.register('Mine-v0', rankedpatrol_env.World); "
        "print(gym.make('Mine-v0').reset()[0]['levels'].sum()); gym.make_vec('RankedPatrol-v0')"
    )
    printed = python("-c", play, code=1)
    assert printed.startswith("0\n")
    assert "ImportError: a native batch needs Gymnasium 1.2 or newer" in printed


def test_help_loads_nothing_heavy(python):
    printed = python("-X", "importtime", "-m", "rankedpatrol", "--help")
    loaded = {line.split("|")[-1].strip() for line in printed.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "pandas", "torch"}


@pytest.mark.parametrize("pinned", TRAJECTORIES, ids=lambda pinned: pinned["id"])
def test_seeded_trajectories_never_change(pinned):
    env = gym.make(pinned["id"], **pinned["arguments"])
    env.reset(seed=0)
    for step in pinned["steps"]:
        obs, reward, *_, info = env.step(step["action"])
        assert ("".join(map(str, obs["snares"])), obs["levels"].tolist()) == (
            step["snares"],
            step["levels"],
        )
        assert reward == pytest.approx(step["reward"], abs=1e-9)
        assert info["regret"] == pytest.approx(step["regret"], abs=1e-9)


@pytest.mark.parametrize("pinned", OBSERVED, ids=lambda pinned: pinned["id"])
def test_seeded_observations_never_change(pinned):
    env = gym.make(pinned["id"], **pinned["arguments"])
    env.reset(seed=0)
    for action, nonzero, reward in pinned["steps"]:
        obs, found, *_ = env.step(action)
        assert (np.flatnonzero(obs).tolist() if np.ndim(obs) else obs) == nonzero
        assert found == pytest.approx(reward, abs=1e-9)


def test_every_id_has_a_pinned_trajectory(our_ids):
    assert {pinned["id"] for pinned in [*TRAJECTORIES, *OBSERVED]} == set(our_ids)


def test_a_version_1_park_opens():
    assert Park.load(STORED / "park-v1.json") == Park(
        [[3, 1], [1, 1]], [[0, 0.25, 0.5], [0, 0.1, 0.1]], [0, 2, 8], ["éléphant", "pig"],
        ["007", "Ford"], [[-20, -10], [np.nan, np.nan]], [[1], [2]], 0.2,
        coordinate_unit="degrees", simulated=True,
    )  # fmt: skip


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_park_is_written_as_it_was(version):
    """Result folders know a park by the digest of this text."""
    path = STORED / f"park-v{version}.json"
    assert Park.load(path).to_json() == path.read_text("utf-8")


def test_a_version_2_park_opens():
    park = Park.load(STORED / "park-v2.json")
    assert park.grid.names(park.grid.cells(park.coordinates)) == ["1km_E500N9000", "1km_E501N9000"]
    assert (park.crs, park.grid.corner) == ("EPSG:32736", (500_000, 9_000_000, 1000, 1000))
    assert park.outlines == (("boundary", (((500_000, 9_000_000), (502_000, 9_001_000)),)),)


def test_a_version_3_park_opens():
    park = Park.load(STORED / "park-v3.json")
    assert park == Park([[3, 1], [1, 1]], None, [0, 2], ["pig", "ox"], noisy_groups=["pig"])


def test_a_version_1_result_folder_opens(tmp_path):
    folder = shutil.copytree(STORED / "results-v1", tmp_path / "results")
    written = pd.read_csv(folder / "runs.csv")
    results = Results.load(folder)
    pd.testing.assert_frame_equal(results.table[written.columns], written)
    assert "lizard" in results.report().read_text()


def test_version_1_policies_open_and_play():
    env = gym.make("RankedPatrol-v0", n_locations=4, budget=1)
    problem, expected = (
        env.unwrapped.problem,
        json.loads((STORED / "policy-patrols.json").read_text()),
    )
    for name, agent in {
        "policy-v1.npz": agents.PretrainedPPO(problem, 0, weights=STORED / "policy-v1.npz"),
        "model-v1.zip": agents.SB3Agent(problem, model=STORED / "model-v1.zip", deterministic=True),
    }.items():
        agent.warm_start([[1, 3, 5, 1]] * 9, [[0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 0]] * 3)
        assert agent.act({}).tolist() == expected[name]


def test_a_stored_dqn_opens_and_plays_its_patrols():
    env = gym.make("RankedPatrol-v0", n_locations=4, effort_levels=3, budget=1.5)
    agent = agents.SB3Agent(
        env.unwrapped.problem, model=STORED / "discrete-actions-dqn.zip", deterministic=True
    )
    agent.warm_start([[1, 0, 2, 0]], [[1, 0, 1, 0]])
    assert agent.act({}).tolist() == [2, 1, 0, 0]


def test_a_model_stored_with_wider_bounds_on_the_belief_plays_and_trains_on():
    from stable_baselines3 import PPO

    stored = STORED / "shared-policy-wide-bounds.zip"
    task = {"n_locations": 4, "effort_levels": 3, "budget": 1.5}
    env = gym.make("RankedPatrol-v0", observation="belief", **task)
    model = PPO.load(stored, env, custom_objects={"observation_space": env.observation_space})
    for given in (stored, model):
        agent = agents.SB3Agent(env.unwrapped.problem, model=given, deterministic=True)
        agent.warm_start([[1, 0, 2, 0]], [[1, 0, 1, 0]])
        assert agent.act({}).tolist() == [2, 1, 2, 1]
    assert model.learn(16).num_timesteps == 16


def test_the_classes_that_pickles_name_keep_their_paths():
    paths = "park:Park", "problem:Problem", "problem:Names", "geography:Grid", "worlds.world:World"
    for path in paths:
        assert pkgutil.resolve_name(f"rankedpatrol_env.{path}").__name__ == path.partition(":")[2]
