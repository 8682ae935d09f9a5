"""From the `park` argument of `gym.make` to a park with curves."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families import FAMILIES, landscape
from rankedpatrol_env.park import DEFAULT_LEVELS, Park, as_shares
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike
from rankedpatrol_env.support.seeding import stream


class Parks(NamedTuple):
    """Several parks as arrays, with a row for each."""

    seeds: Sequence[int]
    density: Floats  # (parks, G, N)
    curves: Floats  # (parks, N, J)
    effort_levels: Floats  # (J,)


def open_park(park: Park | PathLike, name: str = "park") -> Park | str:
    """A family's name or a `Park` as it is, and a path as the park that it holds."""
    if isinstance(park, Park) or (isinstance(park, str) and park in FAMILIES):
        return park
    if not isinstance(park, str | os.PathLike):
        raise ValueError(f"{name} must be a family name, a Park or a path, not {park!r}")
    if not Path(park).is_file():
        raise ValueError(
            f"{name} {str(park)!r} is neither a park file nor a family "
            f"({', '.join(FAMILIES)}).{checks.suggestion(str(park), FAMILIES)}"
        )
    return Park.load(park)


class ParkSource:
    """Gives the park for each seed: a family's, or a user's with any missing risk simulated."""

    def __init__(
        self,
        park: Park | PathLike,
        n_locations: int | None = None,
        n_groups: int | None = None,
        effort_levels: ArrayLike | None = None,
    ) -> None:
        self.origin = origin = open_park(park)
        if isinstance(origin, str):
            own = (25, FAMILIES[origin].n_groups, checks.effort_levels(DEFAULT_LEVELS))
        else:
            own = (origin.n_locations, origin.n_groups, origin.effort_levels)
        self.n_locations, self.n_groups, self.levels = own
        self.is_fixed = isinstance(origin, Park) and origin.detection is not None
        self.draws_many = FAMILIES[origin].draw_many if isinstance(origin, str) else None
        if n_locations is not None:
            self.n_locations = checks.whole("n_locations", n_locations, 1, checks.MAX_LOCATIONS)
        if n_groups is not None:
            self.n_groups = checks.whole("n_groups", n_groups, 1, checks.MAX_GROUPS)
        if effort_levels is not None:
            self.levels = checks.effort_levels(effort_levels)
            checks.whole("the number of effort_levels", len(self.levels), 2)
        if isinstance(origin, Park):
            if (self.n_locations, self.n_groups) != own[:2]:
                raise ValueError(
                    f"n_locations and n_groups are for park families only; this park has "
                    f"{origin.n_locations} locations and {origin.n_groups} groups"
                )
            if origin.detection is not None and not (
                len(self.levels) == len(own[2]) and np.allclose(self.levels, own[2], 1e-12, 0)
            ):
                raise ValueError(
                    f"this park's curves are for the effort levels {own[2].tolist()}; "
                    "leave effort_levels out"
                )

    def draw(self, seed: int, purpose: str = "park") -> Park:
        rng = stream(seed, purpose)
        if isinstance(self.origin, str):
            return FAMILIES[self.origin].draw(rng, self.n_locations, self.n_groups, self.levels)
        if self.origin.detection is None:
            return landscape.with_simulated_risk(rng, self.origin, self.levels)
        return self.origin

    def draw_many(self, seeds: Sequence[int], drawn: Sequence[Park] | None = None) -> Parks:
        """What `draw` gives for each seed, up to rounding. `drawn` may hold those parks."""
        if drawn is None and self.draws_many is not None:
            generators = [stream(seed, "park") for seed in seeds]
            counts, curves = self.draws_many(
                generators, self.n_locations, self.n_groups, self.levels
            )
            return Parks(seeds, as_shares(counts), curves, self.levels)
        parks = drawn or [self.draw(seed) for seed in seeds]
        density, curves = (
            np.array([p.density for p in parks]),
            np.array([p.detection for p in parks]),
        )
        return Parks(seeds, density, curves, self.levels)
