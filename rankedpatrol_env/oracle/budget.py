"""Efforts and the budget as whole numbers, so that no sum suffers from rounding."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support import checks

FINEST = 2**44
"""Levels with no common step are counted in this many parts of their range."""

TOLERANCE = 1e-11
"""A patrol may pass the budget by this share of it: 0.1 + 0.2 fits a budget of 0.3."""


class Budget(NamedTuple):
    """A patrol is feasible when the `costs` of its levels sum to at most `capacity`.

    Costs count from the lowest level, which every location must be given, so `costs[0]` is 0.
    """

    costs: Ints
    capacity: int

    @classmethod
    def of(cls, levels: Floats, budget: float, n_locations: int) -> "Budget":
        budget = checks.number("budget", budget, 0)
        least = n_locations * float(levels[0])
        spare = budget * (1 + TOLERANCE) - least
        if spare < 0:
            raise ValueError(
                f"budget {budget:g} is below the least possible patrol: {n_locations} locations "
                f"at the lowest effort level, {levels[0]:g}, need {least:g}"
            )
        costs, step = _whole_costs(tuple(levels.tolist()))
        return cls(np.array(costs), math.floor(min(spare / step, n_locations * costs[-1])))


@functools.lru_cache(maxsize=64)
def _whole_costs(levels: tuple[float, ...]) -> tuple[tuple[int, ...], float]:
    """Each level's cost, and the effort that one unit of cost stands for."""
    span = levels[-1] - levels[0]
    if span == 0:
        return (0,), 1.0
    shares = [(level - levels[0]) / span for level in levels]
    fractions = [Fraction(share).limit_denominator(10**6) for share in shares]
    parts = math.lcm(*(fraction.denominator for fraction in fractions))
    rounding = 4 * math.ulp(levels[-1]) / span
    if parts > FINEST or any(abs(f - s) > rounding for f, s in zip(fractions, shares, strict=True)):
        parts = FINEST
    costs = tuple(round(share * parts) for share in shares)
    if len(set(costs)) < len(costs):
        raise ValueError(f"two effort_levels are too close to tell apart: {list(levels)}")
    return costs, span / parts
