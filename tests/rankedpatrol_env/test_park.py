import copy
import dataclasses
import json
import pickle

import gymnasium as gym
import numpy as np
import pytest

from agents import Optimal
from rankedpatrol_env import Park
from rankedpatrol_env.families import FAMILIES
from rankedpatrol_env.support import files

CURVES = [[0, 0.1, 0.4], [0, 0.2, 0.2]]


def drawn(family, **arguments):
    return gym.make("RankedPatrol-v0", park=family, **arguments).unwrapped.park


def test_defaults():
    park = Park([[3, 1]], CURVES)
    assert park.density.tolist() == [[0.75, 0.25]]
    assert park.effort_levels.tolist() == [0, 0.5, 1]
    assert park.lipschitz == pytest.approx(0.6)


@pytest.mark.parametrize(
    "clone", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_parks_and_problems_are_immutable(clone):
    env = gym.make("RankedPatrol-v0").unwrapped
    for thing in (clone(env.park), clone(env.problem)):
        with pytest.raises(dataclasses.FrozenInstanceError):
            thing.density = None
        arrays = [value for value in vars(thing).values() if isinstance(value, np.ndarray)]
        assert len(arrays) >= 4
        assert not any(array.flags.writeable for array in arrays)


def test_a_problem_is_the_same_whatever_the_curves():
    one, other = (Park([[3, 1]], curves, lipschitz=1) for curves in (CURVES, CURVES[::-1]))
    problems = [gym.make("RankedPatrol-v0", park=park).unwrapped.problem for park in (one, other)]
    assert pickle.dumps(problems[0]) == pickle.dumps(problems[1])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"density": [[1, 1], [0, 0]], "groups": ["a", "tiger"]}, "'tiger' has no animals"),
        ({"density": [[1, -1]]}, "negative"),
        ({"density": [[1, np.nan]]}, "NaN"),
        ({"density": [["1", "2"]]}, "only numbers"),
        ({"detection": [[0, 0.5, 0.4], [0, 0, 0]]}, "'location 1' falls"),
        ({"detection": [[0, 0.5, 1.4], [0, 0, 0]]}, "between 0 and 1"),
        ({"detection": [[0, 0, 0], [0.1, 0.2, 0.3]]}, "0 at zero effort"),
        ({"effort_levels": [0, 1]}, "3 columns for 2"),
        ({"locations": ["a", "a"]}, "used 2 times"),
        ({"coordinates": [[0, 100], [0, 0]], "coordinate_unit": "degrees"}, "latitude"),
    ],
)
def test_impossible_parks_name_the_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        Park(**{"density": [[1, 1]], "detection": CURVES} | changes)


def test_files_keep_everything(tmp_path):
    named = Park(
        [[1, 2]], None, [0, 2, 5], ["éléphant"], ["007", "=A1"], [[1, 2], [np.nan] * 2], [[1], [2]]
    )
    for park in (named, drawn("landscape")):
        park.save(tmp_path / "park.json")
        assert Park.load(tmp_path / "park.json") == park
    assert named != dataclasses.replace(named, features=[[1], [3]])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:60], "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "upgrade"),
        (lambda text: json.dumps(json.loads(text) | {"noisy_groups": "ox"}), "noisy_groups"),
        (lambda text: text.replace("groups", "gruops"), "Did you mean 'groups'"),
        (lambda text: json.dumps(json.loads(text) | {"locations": 5}), "locations"),
        (lambda text: "{}", "not in the rankedpatrol-park format"),
    ],
)
def test_spoilt_files_are_refused(tmp_path, spoil, cause):
    path = tmp_path / "park.json"
    path.write_text(spoil(Park([[1, 2]], CURVES).to_json()))
    with pytest.raises(ValueError, match=f"park.json.*{cause}"):
        Park.load(path)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def write_half():
        with files.atomic_write(tmp_path / "kept") as file:
            file.write(b"half")
            raise KeyboardInterrupt

    (tmp_path / "kept").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("family", FAMILIES)
def test_families_keep_their_lipschitz_bound_in_any_unit(family):
    for seed in range(5):
        unit = drawn(family, park_seed=seed, effort_levels=[0, 0.125, 0.5, 1])
        hours = drawn(family, park_seed=seed, effort_levels=[0, 1, 4, 8])
        assert hours.simulated
        assert hours.detection == pytest.approx(unit.detection)
        assert hours.lipschitz == pytest.approx(unit.lipschitz / 8)
        fine = drawn(family, park_seed=seed, effort_levels=201, n_locations=100)
        assert np.diff(fine.detection).max() * 200 <= fine.lipschitz + 1e-9


def test_synthetic_slopes_are_uniform():
    slopes = np.diff(drawn("synthetic", n_locations=2000).detection) * 10
    assert np.quantile(slopes, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.02)


def test_landscape_shows_the_papers_conflict():
    def priority(lam, seed):
        env = gym.make("RankedPatrol-v0", lam=lam, park_seed=seed).unwrapped
        obs, _ = env.reset(seed=0)
        return env.step(Optimal(env.problem, env.park).act(obs))[4]["priority"]

    assert max(priority(1, seed) for seed in range(30)) < 0
    assert np.mean([priority(0.3, seed) for seed in range(30)]) > 0.3


def test_landscape_is_smooth_and_saturates():
    curves = drawn("landscape", n_locations=400).detection
    risk = curves[:, -1].reshape(20, 20)
    assert np.corrcoef(risk[1:].ravel(), risk[:-1].ravel())[0, 1] > 0.9
    assert (np.diff(curves, 2) < 0).all()


def test_missing_curves_are_simulated_from_the_park_seed():
    bare = Park([[1, 2, 3]], coordinates=[[0, 0], [1, 1], [np.nan] * 2])
    first, again, other = (drawn(bare, park_seed=seed) for seed in (0, 0, 1))
    assert first.simulated
    assert first == again != other
    assert np.array_equal(first.density, bare.density)
