"""What a planner knows."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import objective
from rankedpatrol_env.arrays import Floats, read_only
from rankedpatrol_env.geography.grid import Grid
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.park import Park, steepest_possible
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.record import Record


class Names(NamedTuple):
    groups: tuple[str, ...]
    locations: tuple[str, ...]


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem(Record):
    """The task as a planner knows it, without the chances of a find.

    Get a problem from `env.unwrapped.problem` or `Problem.from_park`. It is immutable, and
    `dataclasses.replace` makes a variant. There are N locations, G groups and J effort levels.

    Attributes:
        effort_levels: ψ, the J increasing efforts that a location can get.
        budget: B, the total effort that a round's patrol may use.
        horizon: T, the rounds in an episode.
        lam: λ, from 0 (only the groups' ranking counts) to 1 (only snares count).
        density: d, the (G, N) shares of each group at each location, most vulnerable group first.
        priority_weights: p, how much a find at each location serves the ranking. It is negative
            where mostly lower-ranked groups live.
        location_weights: c, the worth of a snare at each location.
        weights: Γ = λ c + (1 − λ) p, the worth of a find at each location. It is computed, and is
            not an argument.
        lipschitz: L, the most that a chance of a find can rise for a unit of effort.
        names: The names, as `names.groups` and `names.locations`.
        coordinates: (N, 2) as x and y, with NaN for an unknown place; or None.
        coordinate_unit: "degrees", "metres", or None for any other plane.
        features: (N, F) numbers that describe the locations, with NaN where unknown; or None.
        grid: The park's grid, or None if it has none.
        n_context: K, the length of `obs["context"]`; or 0 if the world shows no context.
    """

    effort_levels: Floats
    budget: float
    horizon: int
    lam: float
    density: Floats
    priority_weights: Floats
    location_weights: Floats
    lipschitz: float
    names: Names
    coordinates: Floats | None = None
    coordinate_unit: str | None = None
    features: Floats | None = None
    grid: Grid | None = None
    n_context: int = 0
    weights: Floats = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        lam = checks.number("lam (λ)", self.lam, 0, 1)
        Budget.of(self.effort_levels, self.budget, self.n_locations)
        self._set(
            lam=lam,
            budget=float(self.budget),
            horizon=checks.whole("horizon", self.horizon, 1, 10**15),
            weights=read_only(objective.weights(lam, self.priority_weights, self.location_weights)),
        )

    @classmethod
    def from_park(
        cls,
        park: Park,
        budget: float = 5.0,
        horizon: int = 500,
        lam: float = 0.5,
        *,
        priority_scale: float | None = None,
        group_weights: ArrayLike | None = None,
        location_weights: ArrayLike | None = None,
    ) -> "Problem":
        """The problem on a park.

        Args:
            park: The park. It needs no curves.
            budget: The total effort that a round's patrol may use, in the unit of the park's
                levels.
            horizon: The rounds in an episode.
            lam: λ, from 0 (only the groups' ranking counts) to 1 (only snares count).
            priority_scale: s, which multiplies the priority weights. None means N.
            group_weights: α, each group's weight in the priority, at least 0. None means ones.
            location_weights: c, the worth of a snare at each location. None means ones.
        """
        n = park.n_locations
        scale, alpha = priority_terms(park.groups, n, priority_scale, group_weights)
        lipschitz = park.lipschitz
        if lipschitz is None:
            lipschitz = steepest_possible(park.effort_levels)
        return cls(
            effort_levels=park.effort_levels,
            budget=budget,
            horizon=horizon,
            lam=lam,
            density=park.density,
            priority_weights=read_only(objective.priority_weights(park.density, scale, alpha)),
            location_weights=_ones_unless("location_weights", location_weights, park.locations),
            lipschitz=lipschitz,
            names=Names(park.groups, park.locations),
            coordinates=park.coordinates,
            coordinate_unit=park.coordinate_unit,
            features=park.features,
            grid=park.grid,
        )

    @property
    def groups(self) -> tuple[str, ...]:
        """The groups' names, most vulnerable first."""
        return self.names.groups

    @property
    def locations(self) -> tuple[str, ...]:
        """The locations' names."""
        return self.names.locations

    @property
    def n_locations(self) -> int:
        """N, the number of locations."""
        return len(self.names.locations)

    @property
    def n_groups(self) -> int:
        """G, the number of groups of animals."""
        return len(self.names.groups)

    @property
    def n_levels(self) -> int:
        """J, the number of effort levels."""
        return len(self.effort_levels)

    def __repr__(self) -> str:
        return (
            f"<Problem: {self.n_locations} locations, {self.n_groups} groups, {self.n_levels} "
            f"effort levels, budget {self.budget:g}, horizon {self.horizon}, lam = {self.lam:g}>"
        )


def priority_terms(
    groups: tuple[str, ...], n: int, priority_scale: float | None, group_weights: ArrayLike | None
) -> tuple[float, Floats]:
    """s and α."""
    scale = n if priority_scale is None else checks.number("priority_scale", priority_scale, 0)
    alpha = _ones_unless("group_weights", group_weights, groups)
    if (alpha < 0).any():
        raise ValueError(f"group_weights must not be negative, not {alpha.tolist()}")
    return scale, alpha


def _ones_unless(name: str, given: ArrayLike | None, names: tuple[str, ...]) -> Floats:
    weights = np.ones(len(names)) if given is None else checks.by_label(name, given, names)
    return checks.array(name, weights, (len(names),))
