"""Workloads for the route oracle, and for a plan with posts."""

import math
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
import pandas as pd

from benchmarks.efforts import Setting, World
from benchmarks.timing import Timer, python, timed
from rankedpatrol_env import Park
from rankedpatrol_env.geography.grid import Grid


def oracle(n: int = 1600, repeats: int = 5, **changes: Any) -> Timer:
    """The default walks on a `field` park's true values. The posts keep their places as n grows."""
    side = math.ceil(math.sqrt(n))
    posts = [row * side + column for row in (10, 30) for column in (7, 20, 33)]
    env: Any = gym.make(
        "RankedPatrolRoutes-v0", n_locations=n, **{"posts": posts} | changes
    ).unwrapped
    values = env.problem.weights[:, None] * env.park.detection
    return timed(lambda: [env.problem.best_moves(values) for _ in range(repeats)], repeats)


def oracle_in_numpy() -> float:
    code = "from benchmarks import routes; print(routes.oracle()())"
    return float(python("-c", code, RANKEDPATROL_COMPILE="never"))


def write_posts(folder: Path, cell_metres: int) -> None:
    """A park of 71 × 71 cells with 36 rounds of log, and 20 posts with ten walks of 40 km each."""
    world = World(0, Setting(side=71, rounds=36, posts=20))
    park, grid = world.park, Grid(cell_metres, "metres", "metres")
    assert park.coordinates is not None
    centres = grid.centres(np.rint(park.coordinates / 1000).astype(np.int64) + 1000)
    Park(
        park.density,
        effort_levels=[0, 1, 2, 4],
        locations=park.locations,
        coordinates=centres,
        features=park.features,
        coordinate_unit="metres",
        grid=grid,
    ).save(folder / "park.json")
    world.log().to_csv(folder / "log.csv", index=False)
    x, y = world.rng.uniform(centres.min(axis=0), centres.max(axis=0), (20, 2)).T
    posts = {"post": [f"Post {k + 1}" for k in range(20)], "x": x, "y": y, "walks": 10, "km": 40}
    pd.DataFrame(posts).to_csv(folder / "posts.csv", index=False)


def plans(folder: str) -> Timer:
    files = ["--log", f"{folder}/log.csv", "--posts", f"{folder}/posts.csv"]
    words = ["plan", f"{folder}/park.json", *files, "--out", f"{folder}/next.csv"]
    return timed(lambda: python("-m", "rankedpatrol", *words))
