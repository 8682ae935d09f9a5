"""The analyst's largest jobs, and what the lift gains: `python -m benchmarks.analyst`."""

import math
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
import pandas as pd

import rankedpatrol
from benchmarks.efforts import Setting, World
from benchmarks.timing import Timer, python, timed
from rankedpatrol.analyst.planning.lift import lift
from rankedpatrol_env import Park, solve
from rankedpatrol_env.geography import planar
from rankedpatrol_env.geography.grid import Grid
from rankedpatrol_env.oracle.budget import Budget

SEEDS = 30


def write_points(folder: Path, count: int) -> None:
    """A park of 2,500 cells, and GPS points five seconds apart, 5,000 to a patrol."""
    centres = 1000 * planar.grid(2500) + (500_500, 9_000_500)
    grid = Grid(1000, "metres", "metres")
    named = {"locations": grid.names(grid.cells(centres)), "coordinates": centres}
    Park(np.ones((1, 2500)), **named, coordinate_unit="metres", grid=grid).save(
        folder / "park.json"
    )
    rng, (patrol, step) = np.random.default_rng(0), np.divmod(np.arange(count), 5000)
    headings = np.cumsum(rng.normal(0, 0.05, count)).reshape(-1, 5000)
    starts = rng.uniform(10_000, 40_000, (len(headings), 2)) @ (1, 1j) + 500_000 + 9_000_000j
    xy = (starts[:, None] + np.cumsum(5 * np.exp(1j * headings), axis=1)).ravel().round(2)
    time = np.datetime64("2023-01-01T07:00:00") + 86_400 * patrol + 5 * step
    seen = np.where(rng.random(count) < 1e-3, "Snare", "")
    columns = {"patrol": patrol, "timestamp": time, "x": xy.real, "y": xy.imag, "observation": seen}
    pd.DataFrame(columns).to_csv(folder / "points.csv", index=False)


def imports(folder: str) -> Timer:
    files = Path(folder, "park.json"), Path(folder, "points.csv")
    return timed(lambda: rankedpatrol.import_log(*files, find="snare"))


def write_large_park(folder: Path, n: int) -> None:
    """A `field` park's survey, with 2,000 sightings of each group, and 36 rounds of walks in it."""
    world = World(0, Setting(side=math.isqrt(n), rounds=36, posts=150))
    park, counts = world.park, world.rng.multinomial(2000, world.park.density)
    survey = pd.DataFrame(park.features, pd.Index(park.locations, name="cell")).add_prefix("f")
    survey[["easting", "northing"]], survey[list("abcd")] = park.coordinates, counts.T
    survey.to_csv(folder / "survey.csv")
    world.log().to_csv(folder / "log.csv", index=False)


def estimates(folder: str) -> Timer:
    survey, park = f"{folder}/survey.csv", f"{folder}/park.json"
    flags = ["--rank", "a,b,c,d", "--smooth", "auto", "--effort-levels", "0,0.5,1,1.5,2"]
    return _command("import-park", survey, "--features", survey, *flags, "--out", park)


def plans(folder: str) -> Timer:
    files = [f"{folder}/park.json", "--log", f"{folder}/log.csv", "--out", f"{folder}/next.csv"]
    return _command("plan", *files, "--budget", "4500")


def _command(*words: str) -> Timer:
    return timed(lambda: python("-m", "rankedpatrol", *words))


def _optimum(env_id: str, **arguments: Any) -> tuple[Any, ...]:
    """The arguments of `lift`, for the paper's best patrol on a park's true curves."""
    env: Any = gym.make(env_id, **arguments).unwrapped
    problem, curves = env.problem, env.park.detection
    patrol = solve(problem.weights[:, None] * curves, problem.effort_levels, problem.budget)
    budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
    return patrol, [curves], problem.density, budget, np.ones(len(patrol), np.bool_)


def lifts(n: int) -> Timer:
    task = _optimum("RankedPatrolField-v0", n_locations=n, budget=0.3 * n, lam=0.5)
    return timed(lambda: lift(*task))


def gains(family: str, seed: int) -> np.ndarray:
    """Each group's benefit and the snares found, before and after the lift."""
    task = _optimum("RankedPatrol-v0", park=family, park_seed=seed)
    first, [curves], density, *_ = task
    shares = np.vstack([density, np.ones(len(first))])
    return np.array([shares @ curves[np.arange(len(first)), p] for p in (first, lift(*task))])


if __name__ == "__main__":
    for family in ("landscape", "synthetic"):
        before, after = np.array([gains(family, seed) for seed in range(SEEDS)]).swapaxes(0, 1)
        gain = after / before - 1
        print(
            f"{family}: {(gain.max(axis=1) > 1e-9).sum()} of {SEEDS} parks gain. Mean gain: "
            f"{gain[:, :-1].mean():.0%} a group, {gain[:, 0].mean():.0%} for the first, and "
            f"{gain[:, -1].mean():.0%} in snares"
        )
