"""Build the sdist and the wheel, install the package in fresh environments, and use it there.

The cases: the wheel, a local git URL, the wheel with the lowest versions that we allow, and
both sources on a newer Python if there is one. Name some to run only those.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = (
    "agents/rl/ppo_end_to_end.npz",
    "agents/rl/ppo_pretrained.npz",
    "rankedpatrol/experiments/stored_runs.npz",
    "rankedpatrol/report/templates/report.html",
    "rankedpatrol/report/templates/map.js",
    "agents/py.typed",
    "rankedpatrol/py.typed",
    "rankedpatrol_env/py.typed",
)
NO_TORCH = "import importlib.util as u; assert u.find_spec('torch') is None, 'torch was installed'"
# What CleanRL's scripts do with an id. Among the lowest versions is the Gymnasium that they pin.
BY_ID = """import gymnasium as gym
for name in ("RankedPatrolGrid8x8-v0", "RankedPatrolContinuous-v0"):
    envs = gym.vector.SyncVectorEnv(
        [lambda: gym.wrappers.RecordEpisodeStatistics(gym.make(f"rankedpatrol_env:{name}"))]
    )
    assert isinstance(envs.single_observation_space, gym.spaces.Box)
    envs.reset(seed=0)
    assert any(envs.step(envs.action_space.sample())[3] for _ in range(500))
routes = gym.make("RankedPatrolRoutes-v0", n_locations=25)
routes.reset(seed=0)
assert routes.step(routes.action_space.sample())[4]["routes"].shape == (24, 20)
from rankedpatrol_env.wrappers import BeliefObservation, VectorReward
restarting = getattr(gym.wrappers, "Autoreset", None) or gym.wrappers.AutoResetWrapper
plain, ours = (restarting(gym.make("RankedPatrol-v0", horizon=3)) for _ in range(2))
ours = VectorReward(BeliefObservation(ours))
plain.reset(seed=0), ours.reset(seed=0)
for _ in range(5):
    obs, vector, *_ = ours.step([2] * 25)
    assert abs(vector.mean() - plain.step([2] * 25)[1]) < 1e-9
assert obs["time"] < 1
"""
SMALL = ["--seeds", "2", "--horizon", "30"]


def run(*words: object, cwd: Path) -> None:
    env = os.environ | {"PYTHONWARNINGS": "error" if "pip" not in words else "default"}
    done = subprocess.run(list(map(str, words)), cwd=cwd, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{words} failed:\n{done.stdout}{done.stderr}")


def newer_python() -> str | None:
    """Python 3.12 or newer, which gets PuLP 4: on the path, or among pyenv's."""
    names = [shutil.which(f"python3.{minor}") for minor in (12, 13, 14)]
    names += map(str, sorted(Path.home().glob(".pyenv/versions/3.1[2-9].*/bin/python")))
    working = (
        n for n in names if n and not subprocess.run([n, "-V"], capture_output=True).returncode
    )
    return next(working, None)


def try_out(python: str, requirements: list[str], folder: Path) -> None:
    folder.mkdir()
    run(python, "-m", "venv", "venv", cwd=folder)
    own = folder / ("venv/Scripts/python" if os.name == "nt" else "venv/bin/python")
    run(own, "-m", "pip", "install", *requirements, cwd=folder)
    snippets = re.findall(
        r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL
    )
    [loop] = [snippet for snippet in snippets if "env.step" in snippet]
    command, made_up = own.with_name("rankedpatrol"), ROOT / "examples/made_up_park"
    run(own, "-c", NO_TORCH, cwd=folder)
    run(own, "-c", loop, cwd=folder)
    run(own, "-c", BY_ID, cwd=folder)
    run(command, "compare", *SMALL, "--jobs", "2", cwd=folder)
    run(command, "compare", "--suite", "skills-v0", cwd=folder)
    run(own, "-m", "rankedpatrol", "compare", "--agent", "lizard(oracle='ilp')", *SMALL, cwd=folder)
    run(command, "check", ROOT / "examples/instructors/solution_01.py", cwd=folder)
    run(command, "import-park", made_up / "survey.csv", "--rank", "pangolin,duiker", cwd=folder)
    run(command, "plan", "park.json", "--log", made_up / "patrols.csv", "--budget", "3", cwd=folder)


def main(asked: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # The wheel is built from the sdist, so this tests both.
        subprocess.run([sys.executable, "-m", "build", "-qq", "-o", scratch, ROOT], check=True)
        [wheel] = map(str, scratch.glob("*.whl"))
        if missing := set(SHIPPED) - set(zipfile.ZipFile(wheel).namelist()):
            sys.exit(f"the wheel lacks {missing}")

        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        lowest = [requirement.replace(">=", "==", 1) for requirement in project["dependencies"]]
        url, newer = f"git+{ROOT.as_uri()}", newer_python()
        cases = {
            "wheel": (sys.executable, [wheel]),
            "git": (sys.executable, [url]),
            "lowest": (sys.executable if sys.version_info < (3, 14) else None, [wheel, *lowest]),
            "newer-wheel": (newer, [wheel]),
            "newer-git": (newer, [url]),
        }
        for case in asked or cases:
            python, requirements = cases[case]
            if python is not None:
                try_out(python, requirements, scratch / case)
            print(f"{case}: {'works' if python else 'skipped: no such Python here'}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
