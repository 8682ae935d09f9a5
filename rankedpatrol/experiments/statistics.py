"""Estimates over seeds, with 95% intervals."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import special

from rankedpatrol_env.arrays import Floats

RESAMPLES = 2_000
Statistic = Callable[[Floats], Floats]


def score(regret: Floats, random: Floats, optimal: Floats) -> Floats:
    """0 at Random's regret and 1 at Optimal's; NaN where Optimal is no better than Random."""
    gap = random - optimal
    return (random - regret) / np.where(gap > 1e-9 * np.maximum(1, abs(random)), gap, np.nan)


def mean(values: Floats) -> Floats:
    """The mean of the defined values along the last axis, or NaN if there are none."""
    with np.errstate(invalid="ignore"):
        if not np.isnan(values).any():
            return np.asarray(values.mean(axis=-1))
        return np.asarray(np.nansum(values, axis=-1) / (~np.isnan(values)).sum(axis=-1))


def interquartile_mean(values: Floats) -> Floats:
    """The mean of the middle half of the defined values, for (scenarios, ..., seeds)."""
    pooled = np.moveaxis(values, 0, -2)
    ordered = np.sort(pooled.reshape(*pooled.shape[:-2], -1))  # NaN sorts last.
    count = (~np.isnan(ordered)).sum(axis=-1, keepdims=True)
    rank = np.arange(ordered.shape[-1])
    return mean(np.where((rank >= count // 4) & (rank < count - count // 4), ordered, np.nan))


def estimate(values: Floats, statistic: Statistic = mean) -> Floats:
    """A statistic with the ends of its percentile bootstrap interval, along a new last axis.

    The last axis of `values` is the seeds, which are resampled whole: a seed is the same park in
    every row. One seed gives no interval.
    """
    point, n_seeds = statistic(values), values.shape[-1]
    if n_seeds < 2:
        return np.stack([point, np.full_like(point, np.nan), np.full_like(point, np.nan)], axis=-1)
    rng = np.random.default_rng(0)
    batch = max(1, 200_000 // values.size)
    resampled = [
        statistic(values[..., rng.integers(n_seeds, size=(min(batch, RESAMPLES - done), n_seeds))])
        for done in range(0, RESAMPLES, batch)
    ]
    with warnings.catch_warnings(action="ignore"):  # A row may be undefined throughout.
        low, high = np.nanquantile(np.concatenate(resampled, axis=-1), [0.025, 0.975], axis=-1)
    return np.stack([point, low, high], axis=-1)


class Band:
    """The mean of curves that arrive one at a time, and its 95% Student interval."""

    def __init__(self) -> None:
        self.count = 0
        self.mean: Floats = np.zeros(())
        self._squares: Floats = np.zeros(())

    def add(self, curve: Floats) -> None:
        self.count += 1
        change = curve - self.mean
        self.mean = self.mean + change / self.count
        self._squares = self._squares + change * (curve - self.mean)

    def half_width(self) -> Floats:
        if self.count < 2:
            return np.full_like(self.mean, np.nan)
        error = np.sqrt(np.maximum(self._squares, 0) / (self.count - 1) / self.count)
        return np.asarray(special.stdtrit(self.count - 1, 0.975) * error)
