"""What a planner knows."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import checks, objective
from rankedpatrol_env.arrays import Floats, read_only
from rankedpatrol_env.geography import Grid
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.park import Park
from rankedpatrol_env.record import Record


class Names(NamedTuple):
    groups: tuple[str, ...]
    locations: tuple[str, ...]


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem(Record):
    """The task, without the detection curves. Immutable; `dataclasses.replace` makes a variant.

    Get one from `env.unwrapped.problem` or `Problem.from_park`.
    """

    effort_levels: Floats  # ψ, (J,)
    budget: float  # B
    horizon: int  # T
    lam: float  # λ
    density: Floats  # d, (G, N)
    priority_weights: Floats  # p, (N,)
    location_weights: Floats  # c, (N,)
    lipschitz: float  # L
    names: Names
    coordinates: Floats | None = None  # (N, 2); NaN where a place is not known
    coordinate_unit: str | None = None
    features: Floats | None = None  # (N, F)
    grid: Grid | None = None  # If the park has one.
    weights: Floats = dataclasses.field(init=False)  # Γ, (N,)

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
        """The problem on a park. The arguments mean what they mean to `gym.make`."""
        n = park.n_locations
        scale, alpha = priority_terms(park.n_groups, n, priority_scale, group_weights)
        lipschitz = park.lipschitz
        if lipschitz is None:  # With no curves, all we know is that a chance cannot pass 1.
            lipschitz = 1 / float(np.diff(park.effort_levels).min())
        return cls(
            effort_levels=park.effort_levels,
            budget=budget,
            horizon=horizon,
            lam=lam,
            density=park.density,
            priority_weights=read_only(objective.priority_weights(park.density, scale, alpha)),
            location_weights=_ones_unless("location_weights", location_weights, n),
            lipschitz=lipschitz,
            names=Names(park.groups, park.locations),
            coordinates=park.coordinates,
            coordinate_unit=park.coordinate_unit,
            features=park.features,
            grid=park.grid,
        )

    @property
    def groups(self) -> tuple[str, ...]:
        return self.names.groups

    @property
    def locations(self) -> tuple[str, ...]:
        return self.names.locations

    @property
    def n_locations(self) -> int:
        return len(self.names.locations)

    @property
    def n_groups(self) -> int:
        return len(self.names.groups)

    @property
    def n_levels(self) -> int:
        return len(self.effort_levels)

    def __repr__(self) -> str:
        return (
            f"<Problem: {self.n_locations} locations, {self.n_groups} groups, {self.n_levels} "
            f"effort levels, budget {self.budget:g}, horizon {self.horizon}, lam = {self.lam:g}>"
        )


def priority_terms(
    n_groups: int, n: int, priority_scale: float | None, group_weights: ArrayLike | None
) -> tuple[float, Floats]:
    """s and α."""
    scale = n if priority_scale is None else checks.number("priority_scale", priority_scale, 0)
    alpha = _ones_unless("group_weights", group_weights, n_groups)
    if (alpha < 0).any():
        raise ValueError(f"group_weights must not be negative, not {alpha.tolist()}")
    return scale, alpha


def _ones_unless(name: str, given: ArrayLike | None, count: int) -> Floats:
    return checks.array(name, np.ones(count) if given is None else given, (count,))
