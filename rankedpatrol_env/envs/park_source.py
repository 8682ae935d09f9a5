"""From the `park` argument of `gym.make` to a park with curves."""

import dataclasses
import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import checks
from rankedpatrol_env.families import FAMILIES, landscape
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.park import DEFAULT_LEVELS, Park
from rankedpatrol_env.seeding import stream


def open_park(park: Park | PathLike) -> Park | str:
    """A family's name or a `Park` as it is, and a path as the park that it holds."""
    if isinstance(park, Park) or (isinstance(park, str) and park in FAMILIES):
        return park
    if not isinstance(park, str | os.PathLike):
        raise ValueError(f"park must be a family name, a Park or a path, not {park!r}")
    if not Path(park).is_file():
        raise ValueError(
            f"park {str(park)!r} is neither a park file nor a family "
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


def opposite_season(park: Park) -> Park:
    """The same curves in other places: the riskiest location trades with the safest, and so on."""
    curves = np.array(park.detection)
    by_risk = np.argsort(curves.sum(axis=1), kind="stable")
    curves[by_risk] = curves[by_risk[::-1]]
    return dataclasses.replace(park, detection=curves, simulated=True)
