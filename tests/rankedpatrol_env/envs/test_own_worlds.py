import dataclasses
import pickle

import cloudpickle
import gymnasium as gym
import pytest
from gymnasium.envs.registration import EnvSpec
from gymnasium.utils.env_checker import check_env, data_equivalence

from rankedpatrol_env import World, register

CALM = """
import dataclasses
from rankedpatrol_env import World
@dataclasses.dataclass(frozen=True)
class Calm(World):
    share: float = 1.0
    def chances(self, state, now): return self.share * (now.levels > 0)
"""
PLAY = "env = gym.make(spec); env.reset(); print(env.step([1] * 25)[4]['expected_snares'])"


@dataclasses.dataclass(frozen=True)
class Floods(World):
    often: float = 0.3

    def chances(self, state, now):
        return state * now.usual

    def move(self, state, now):
        return now.luck() > self.often


def test_a_world_works_single_batched_and_pickled():
    register("Floods-v0", Floods)
    env = gym.make("Floods-v0", often=0.5, park_seed=None).unwrapped
    check_env(env)
    twin = pickle.loads(pickle.dumps(env))
    assert data_equivalence(*([one.step([2] * 25) for _ in range(3)] for one in (env, twin)))
    native, sync = (gym.make_vec("Floods-v0", 2, mode, horizon=3) for mode in (None, "sync"))
    for envs in (native, sync):
        envs.reset(seed=0)
    for _ in range(8):
        assert data_equivalence(*(envs.step([[2] * 25] * 2) for envs in (native, sync)), exact=True)


def test_our_ids_cannot_be_taken():
    with pytest.raises(ValueError, match="taken"):
        register("RankedPatrol-v0", Floods)


def test_a_spec_goes_through_json_to_a_new_process(python, tmp_path):
    (tmp_path / "calm.py").write_text(CALM)
    start = "import gymnasium as gym; "
    saved = python(
        "-c",
        start + "import calm, rankedpatrol_env; rankedpatrol_env.register('Calm-v0', calm.Calm); "
        "print(gym.make('Calm-v0', share=0.5).spec.to_json())",
    )
    load = f"{start}spec = gym.envs.registration.EnvSpec.from_json({saved!r}); {PLAY}"
    assert python("-c", load) == "12.5\n"
    (tmp_path / "calm.py").unlink()
    assert "register('Calm-v0', Calm) first" in python("-c", load, code=1)


def test_a_world_from_a_notebook_goes_through_json_here_and_by_pickle_elsewhere(python, tmp_path):
    exec(CALM, cell := {"__name__": "__main__"})
    register("Calm-v0", cell["Calm"])
    spec = gym.make("Calm-v0", share=0.25).spec
    assert gym.make(EnvSpec.from_json(spec.to_json())).unwrapped.share == 0.25
    assert gym.make_vec("Calm-v0", 2).spec.to_json()
    (tmp_path / "spec").write_bytes(cloudpickle.dumps(spec))
    load = "import gymnasium as gym, pathlib, pickle; "
    load += "spec = pickle.loads(pathlib.Path('spec').read_bytes()); "
    assert python("-c", load + PLAY) == "6.25\n"


def test_a_field_with_no_dataclass_gets_advice():
    class Plain(World):
        share: float = 1.0

    register("Plain-v0", Plain)
    with pytest.raises(TypeError, match=r"@dataclasses\.dataclass"):
        gym.make("Plain-v0", share=0.5)
