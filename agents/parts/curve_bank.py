"""A fixed bank of monotone curves, and the posterior over it that a location's tally gives."""

import functools
from collections.abc import Iterator

import numpy as np

from rankedpatrol_env.arrays import Floats, Singles

N_HEIGHTS = 20
PER_CELL = 8
KNOTS = np.linspace(0, 1, 101)
CHUNK = 32  # Locations weighed at once: their table then fits the processor's cache.

# Each family of shapes: its prior odds of describing a whole park, and its kinds, as a recipe in
# `_shapes` with the range of that recipe's parameter.
FAMILIES: dict[str, tuple[float, list[tuple[str, float, float]]]] = {
    "uneven but steady": (20, [("pieces", 9, 12)] * 14),
    "lumpy": (1, [("wandering", 6, 12), ("wandering", 1, 4)]),
    "levels off late": (2.5, [("saturating", 0.8, 2), ("ramp", 0.6, 1.1)]),
    "levels off midway": (2.5, [("saturating", 2, 4), ("ramp", 0.3, 0.6)]),
    "levels off early": (1, [("saturating", 4, 12), ("ramp", 0.1, 0.3)]),
    "never levels off": (1, [("power", 0.25, 0.7), ("power", 0.7, 1.2)]),
    "convex": (0.5, [("power", 1.2, 3.5)]),
    "S-shaped": (1, [("sigmoid", 0.1, 0.35), ("sigmoid", 0.35, 0.6), ("sigmoid", 0.6, 0.9)]),
    "threshold": (1, [("step", 0.005, 0.5), ("step", 0.5, 0.999)]),
}
KINDS = [kind for _, kinds in FAMILIES.values() for kind in kinds]


def _shapes(rng: np.random.Generator, recipe: str, low: float, high: float) -> Floats:
    """Shapes of one kind, each rising from 0 to 1 over the knots."""
    x, n = KNOTS, PER_CELL * N_HEIGHTS
    a = rng.permutation(np.linspace(low, high, n))[:, None]
    sharpness = rng.uniform(2, 5, (n, 1))
    match recipe:
        case "wandering":  # The larger a, the more alike its steps.
            y = np.cumsum(rng.gamma(a / 100, size=(n, len(x))) + 1e-12, axis=1)
        case "pieces":  # About a straight pieces, with slopes that are only known to be bounded.
            pieces = (x * a + rng.random((n, 1))).astype(np.int64)
            y = np.cumsum(np.take_along_axis(rng.random((n, int(high) + 2)), pieces, 1), axis=1)
        case "saturating":
            y = -np.exp(-a * x)
        case "ramp":
            y = x / (1 + (x / a) ** sharpness) ** (1 / sharpness)
        case "power":
            y = x**a
        case "sigmoid":
            y = np.tanh(2 * sharpness * (x - a))
        case _:
            y = (x >= a).astype(np.float64)
    return np.asarray((y - y[:, :1]) / (y[:, -1:] - y[:, :1]))


@functools.lru_cache(maxsize=8)
def _unit_curves(shares: tuple[float, ...]) -> Floats:
    """Curves that end between 0 and 1, ordered by member of a cell, then kind, then height."""
    rng = np.random.default_rng(0)  # The bank is a fixed part of the model, not a random choice.
    shapes = np.array([[np.interp(shares, KNOTS, y) for y in _shapes(rng, *k)] for k in KINDS])
    shapes = shapes.reshape(len(KINDS), PER_CELL, N_HEIGHTS, -1).swapaxes(0, 1)
    # Heights are even in their square root, and so are finer where snares are rare.
    heights = ((np.arange(N_HEIGHTS) + rng.random(shapes.shape[:3])) / N_HEIGHTS) ** 2
    return np.reshape(heights[..., None] * shapes, (-1, len(shares)))


def _curves_for(effort_levels: Floats) -> Floats:
    """With uneven levels, half of each cell's curves are drawn as if the levels were even.

    Whoever chose 0, 1, 5, 20 and 100 expects finds to change between each pair. Over effort itself,
    hardly any shape rises that early. So much effort may also be sure to find: the tallest reach 1.
    """
    shares = effort_levels / effort_levels[-1]
    curves, skipped = _unit_curves(tuple(shares)), int(shares[0] > 0)
    even = np.linspace(0, 1, len(shares) + skipped)[skipped:]
    if np.allclose(shares, even):
        return curves
    half = len(curves) // 2
    early = _unit_curves(tuple(even))[half:].copy()
    tallest = early[N_HEIGHTS - 1 :: N_HEIGHTS]
    tallest /= tallest[:, -1:]
    return np.vstack([curves[:half], early])


class CurveBank:
    """Curves in cells of (kind of shape, band of height), `PER_CELL` in each.

    `steepness` holds the usual steepest slope in each cell.
    """

    def __init__(self, effort_levels: Floats, lipschitz: float) -> None:
        curves = _curves_for(effort_levels)
        if effort_levels[0] == 0:  # No curve can then end much above L × the greatest effort.
            curves = curves * np.clip(1.1 * lipschitz * effort_levels[-1], 0.05, 1)
        slopes = (np.diff(curves) / np.diff(effort_levels)).max(axis=1)
        self.steepness = slopes.reshape(PER_CELL, len(KINDS), N_HEIGHTS).mean(axis=0)
        chances = np.clip(curves.T, 1e-4, 1 - 1e-3)
        self._logs = np.vstack([np.log(chances), np.log1p(-chances)]).astype(np.float32, order="C")
        self._powers = np.column_stack([curves, curves**2, np.ones(len(curves))]).astype(np.float32)

    def _likelihoods(self, finds: Floats, visits: Floats) -> Iterator[tuple[slice, Singles]]:
        """For a few locations at a time: (locations, members, kinds, heights), largest 1."""
        counts = np.concatenate([finds, visits - finds], axis=1, dtype=np.float32)
        for first in range(0, len(counts), CHUNK):
            rows = slice(first, first + CHUNK)
            table = counts[rows] @ self._logs
            table -= table.max(axis=1, keepdims=True)
            table.clip(-40, 0, out=table)  # Smaller numbers only slow the arithmetic.
            yield rows, np.exp(table, out=table).reshape(-1, PER_CELL, len(KINDS), N_HEIGHTS)

    def evidence(self, finds: Floats, visits: Floats) -> Singles:
        """(N, kinds, heights): how well each cell explains each location's tally."""
        evidence = np.empty((len(finds), len(KINDS), N_HEIGHTS), np.float32)
        for rows, table in self._likelihoods(finds, visits):
            table.sum(axis=1, out=evidence[rows])
        return evidence

    def moments(
        self, finds: Floats, visits: Floats, pool: Floats, tilt: Floats
    ) -> tuple[Floats, Floats]:
        """The posterior mean and variance of each μ_ij, under the prior pool_kh × tilt_ih."""
        sums = np.empty((len(finds), self._powers.shape[1]))
        for rows, table in self._likelihoods(finds, visits):
            table *= np.multiply(pool, tilt[rows, None, None, :], dtype=np.float32)
            sums[rows] = table.reshape(len(table), -1) @ self._powers
        expected = sums[:, :-1] / sums[:, -1:]
        mean, square = expected[:, : finds.shape[1]], expected[:, finds.shape[1] :]
        return mean, np.maximum(square - mean**2, 0)
