"""Starting at once, and the cache of compiled kernels. Small kernels stand in for the real ones."""

import os
import subprocess
import sys

import gymnasium as gym
import pytest

ALWAYS = {"RANKEDPATROL_COMPILE": "always"}
INNER = """
from rankedpatrol_env.support.compiled import kernel
@kernel
def inner(x): return 2 * x
"""
OUTER = """
from inner import inner
from rankedpatrol_env.support.compiled import kernel
@kernel
def outer(x): return inner(x) + 1
print(outer(20))
"""
EPISODES = """
import hashlib, sys
import gymnasium as gym, agents
from rankedpatrol_env import ENV_IDS
seen = hashlib.sha256()
for env_id in [name for name in ENV_IDS if "Routes" not in name]:
    for levels in (6, [0, 1, 2, 4, 8]):
        size = {"n_locations": 9, "budget": 3, "effort_levels": levels, "observation": "belief"}
        env = gym.make(env_id, park_seed=None, **size)
        env.reset(seed=0), env.action_space.seed(0)
        seen.update(repr([env.step(env.action_space.sample())[1:] for _ in range(5)]).encode())
        seen.update(env.step([1] * 9)[0].tobytes())
for name in ("ranked-cucb", "kl-cucb", "random"):
    env = gym.make("RankedPatrol-v0", n_locations=9, budget=2)
    agent, (obs, _) = agents.make(name, env.unwrapped.problem, 0), env.reset(seed=0)
    for _ in range(30):
        obs, reward, *_, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        seen.update(repr((reward, info["regret"])).encode())
print(seen.hexdigest(), bool(sys.modules.get("numba")))
"""


@pytest.fixture
def outer(python, tmp_path):
    (tmp_path / "inner.py").write_text(INNER)
    (tmp_path / "outer.py").write_text(OUTER)
    return lambda **env: python("outer.py", env=ALWAYS | {"NUMBA_CACHE_DIR": "cache"} | env)


@pytest.mark.slow
def test_results_are_the_same_interpreted_compiled_and_without_numba(python):
    digest, loaded = python("-c", EPISODES, env={"RANKEDPATROL_COMPILE": "never"}).split()
    assert loaded == "False"
    assert python("-c", EPISODES, env=ALWAYS).split()[:2] == [digest, "True"]
    without = python("-c", "import sys; sys.modules['numba'] = None\n" + EPISODES)
    assert without.startswith(digest)
    assert without.count("slower") == 1


def test_a_small_job_is_interpreted_and_a_long_one_switches(outer, tmp_path):
    assert outer(RANKEDPATROL_COMPILE="") == "41\n"
    assert not list(tmp_path.rglob("*.nbc"))
    waited = "from rankedpatrol_env import compiled; compiled.PATIENCE_COLD = 0.001\n"
    (tmp_path / "outer.py").write_text(OUTER + waited + "for _ in range(99_999): outer(1)")
    assert outer(RANKEDPATROL_COMPILE="").count("compiling") == 1


def test_compiling_is_announced_once_and_not_repeated(outer):
    assert outer().count("compiling") == 1
    assert outer() == "41\n"


@pytest.mark.slow
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-99] + bytes(99)])
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_rebuilt(outer, tmp_path, pattern, damage):
    outer()
    for path in tmp_path.rglob(pattern):
        path.write_bytes(damage(path.read_bytes()))
    assert outer().startswith("41\nrankedpatrol: compiling")


@pytest.mark.slow
def test_a_change_to_a_kernel_in_another_file_is_noticed(outer, tmp_path):
    outer()
    (tmp_path / "inner.py").write_text(INNER.replace("2 *", "30 *"))
    assert outer().startswith("601\n")


@pytest.mark.slow
def test_workers_compile_once_between_them(outer, tmp_path):
    env = os.environ | ALWAYS | {"NUMBA_CACHE_DIR": "cache", "NUMBA_DEBUG_CACHE": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    workers = [
        subprocess.Popen([sys.executable, "outer.py"], cwd=tmp_path, env=env, **pipes)
        for _ in range(4)
    ]
    printed = "".join(worker.communicate()[0] for worker in workers)
    assert (printed.count("\n41\n"), printed.count("data saved")) == (4, 2)


def test_kernels_work_where_no_cache_can_be_written(outer, tmp_path):
    (tmp_path / "__pycache__").write_text("a file in the way, since root ignores permissions")
    places = ["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"]
    printed = outer(**dict.fromkeys(places, str(tmp_path / "inner.py")))
    assert printed.startswith("41\n")
    assert "No folder can be written" in printed


def test_kernels_work_on_a_full_disk(outer, tmp_path):
    pytest.importorskip("resource")
    no_room = "import numba, resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))"
    (tmp_path / "outer.py").write_text(no_room + OUTER)
    assert outer(PYTHONDONTWRITEBYTECODE="1").startswith("41\n")
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_change_to_a_constant_in_another_file_is_noticed(outer, tmp_path):
    (tmp_path / "inner.py").write_text("from sizes import K" + INNER.replace("2 *", "K *"))
    for constant, answer in (("2", "41"), ("30", "601")):
        (tmp_path / "sizes.py").write_text(f"K = {constant}")
        assert outer().startswith(f"{answer}\n")


def test_numba_has_the_private_names_that_the_cache_uses():
    import numba

    compiled, seen = numba.njit(lambda x: x + 1), []
    original = compiled.compile
    compiled.compile = lambda signature: (seen.append(signature), original(signature))[1]
    assert compiled(1) == 2
    assert seen == [(numba.int64,)]
    assert callable(compiled._cache.disable)


@pytest.mark.parametrize(
    "change",
    [
        "del dispatcher.Dispatcher.compile",
        "del caching.Cache.disable, caching._Cache.disable",
        "dispatcher.Dispatcher.compile = lambda self, signature, new_argument: None",
    ],
)
def test_numpy_takes_over_if_numba_changes(python, tmp_path, change):
    script = f"""
import gymnasium as gym, rankedpatrol_env
from numba.core import caching, dispatcher
{change}
env = gym.make("RankedPatrol-v0")
env.reset(seed=0)
print([env.step([3] * 25)[1] for _ in range(3)])
"""
    env = gym.make("RankedPatrol-v0")
    env.reset(seed=0)
    # On the shared cache it might wait for another test that is compiling, and say so.
    own_cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    rewards, message = python("-c", script, env=ALWAYS | own_cache).splitlines()
    assert rewards == str([env.step([3] * 25)[1] for _ in range(3)])
    assert "numba cannot be used" in message
