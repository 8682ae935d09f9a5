"""Whether a plan's intervals hold the truth on logs of walks: `python -m benchmarks.efforts`.

Everything is simulated. Teams wander from posts over a `field` park, and a visit's effort is the km
that they walk in one cell in one round: from a few metres at a corner to many km beside a post.
"""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.patrols.log import LOG_ROLES, read_log
from rankedpatrol.analyst.planning.estimates import Estimates
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol_env import Park, Problem
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.families import field
from rankedpatrol_env.geography import planar

SEEDS = 30
LEVELS = np.array([0.0, 1, 2, 4, 8])
STEP = 0.05  # km


class Setting(NamedTuple):
    side: int = 40  # Of the square park, in cells of 1 km.
    rounds: int = 24
    posts: int = 8
    km: float = 10  # Of each walk. Three start from each post in each round.
    find_rate: float = 0.15  # The mean chance of a find at 8 km.
    # The hazard of a walk of some km, as a multiple of the hazard of 1 km.
    curve: Callable[[Floats], Floats] = lambda km: km
    one_risk: bool = False  # Whether every cell is as risky as every other.


SETTINGS = {
    "1,600 cells; the hazard is in proportion to km": Setting(),
    "The hazard levels off": Setting(curve=lambda km: np.expm1(-0.15 * km) / np.expm1(-0.15)),
    "The hazard grows as km^0.6": Setting(curve=lambda km: km**0.6),
    "Walks of 2 km": Setting(km=2, find_rate=0.4),
    "Rare finds": Setting(find_rate=0.02),
    "400 cells": Setting(side=20, posts=4),
    "Every cell has one risk": Setting(side=20, posts=4, one_risk=True),
}


class World:
    """A square park whose true chances are known at every effort."""

    def __init__(self, seed: int, setting: Setting) -> None:
        self.rng, self.setting, n = np.random.default_rng(seed), setting, setting.side**2
        drawn = field.draw(self.rng, n, 4, LEVELS, find_rate=setting.find_rate)
        assert drawn.detection is not None
        hazard = -np.log1p(-drawn.detection[:, 1])  # Of 1 km.
        self.hazard = np.full(n, hazard.mean()) if setting.one_risk else hazard
        self.park = Park(
            drawn.density,
            effort_levels=LEVELS,
            coordinates=1000 * planar.grid(n),
            coordinate_unit="metres",
            features=drawn.features,
        )

    def chance(self, location: Ints, km: Floats) -> Floats:
        return -np.expm1(-self.hazard[location] * self.setting.curve(km))

    def log(self) -> pd.DataFrame:
        """The walks turn back at the park's edge."""
        rng, side, steps = self.rng, self.setting.side, round(self.setting.km / STEP)
        shape = rounds, posts, walks = self.setting.rounds, self.setting.posts, 3
        turns = rng.normal(0, 0.12, (*shape, steps))
        headings = rng.uniform(0, 2 * np.pi, (*shape, 1)) + turns.cumsum(axis=-1)
        starts = rng.uniform(0.15, 0.85, (2, 1, posts, 1, 1)) * side
        points = starts + STEP * np.array([np.cos(headings), np.sin(headings)]).cumsum(axis=-1)
        column, row = (side - abs(points % (2 * side) - side)).astype(np.int64).clip(0, side - 1)
        pieces = {
            "round": np.arange(rounds).repeat(posts * walks * steps),
            "location": (row * side + column).ravel(),
            "effort": STEP * rng.uniform(0.2, 1.8, row.size),
        }
        log = pd.DataFrame(pieces).groupby(["round", "location"], as_index=False).sum()
        chances = self.chance(log["location"].to_numpy(), log["effort"].to_numpy())
        log["snares"] = (rng.random(len(log)) < chances).astype(int)
        return log.assign(location=np.array(self.park.locations)[log["location"]])


class Coverage(NamedTuple):
    """The finds in a log, and the shares of true chances within 1.645 sd of their estimate."""

    finds: int
    all_cells: float  # At each level from 1 to 8 km, as are the next two.
    patrolled_cells: float
    if_rounded: float  # Of all cells, had each effort been counted as its nearest level.
    error: float  # The mean absolute error in patrolled cells, as a share of that after rounding.


def coverage(seed: int, setting: Setting) -> Coverage:
    world = World(seed, setting)
    park = world.park
    rows = Reader(None, None).read(world.log(), LOG_ROLES, {}, park.locations)
    log = read_log(rows, park, None, (), None)
    truth = world.chance(np.arange(park.n_locations)[:, None], LEVELS[1:])
    held, errors, patrolled = [], [], np.unique(log.location)
    for one in (log, dataclasses.replace(log, is_on_levels=True)):
        estimates = Estimates(Problem.from_park(park, budget=1, horizon=1), one)
        estimates.fit(one.n_rounds)
        mean, sd = estimates.at_levels()
        held.append(abs(mean[:, 1:] - truth) < 1.645 * sd[:, 1:])
        errors.append(abs(mean[:, 1:] - truth)[patrolled].mean())
    shares = held[0].mean(), held[0][patrolled].mean(), held[1].mean()
    return Coverage(int(log.found.sum()), *shares, errors[0] / errors[1])


def main() -> None:
    print("| Simulated log | Finds | All cells | Patrolled cells | All, if rounded | Error |")
    print("|---|---|---|---|---|---|")
    for name, setting in SETTINGS.items():
        finds, *shares = np.mean([coverage(seed, setting) for seed in range(SEEDS)], axis=0)
        print(f"| {name} | {finds:.0f} | {' | '.join(f'{share:.0%}' for share in shares)} |")


if __name__ == "__main__":
    main()
