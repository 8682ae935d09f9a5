"""Simulated parks with awkward curves, to find out what an agent takes for granted.

Densities are drawn as in `synthetic`, and L is each park's steepest slope.
"""

from collections.abc import Callable

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.park import Park

Curves = Callable[[np.random.Generator, int, Floats], Floats]
"""From a generator, N, and each level's share of the greatest effort, to (N, J) curves."""


def draw(
    curves: Curves, rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats
) -> Park:
    detection = curves(rng, n_locations, levels / levels[-1])
    return Park(rng.random((n_groups, n_locations)), detection, levels, simulated=True)


def threshold(rng: np.random.Generator, n: int, x: Floats) -> Floats:
    return rng.uniform(0.1, 0.9, (n, 1)) * (x >= rng.uniform(0.05, 0.95, (n, 1)))


def s_shape(rng: np.random.Generator, n: int, x: Floats) -> Floats:
    middle, steepness = rng.uniform(0.2, 0.8, (n, 1)), rng.uniform(8, 20, (n, 1))
    start = np.tanh(-steepness * middle / 2)
    rise = np.where(x > 0, np.tanh(steepness * (x - middle) / 2) - start, 0)
    return np.asarray(rng.uniform(0.1, 0.9, (n, 1)) * rise / rise[:, -1:])


def hot_spots(rng: np.random.Generator, n: int, x: Floats) -> Floats:
    height = rng.uniform(0, 0.06, (n, 1))
    hot = rng.permutation(n)[: max(1, n // 8)]
    height[hot] = rng.uniform(0.6, 0.95, (len(hot), 1))
    return np.asarray(height * x ** rng.uniform(0.4, 1.2, (n, 1)))


def rare(rng: np.random.Generator, n: int, x: Floats) -> Floats:
    return np.asarray(rng.uniform(0, 0.05, (n, 1)) * x ** rng.uniform(0.4, 1.2, (n, 1)))
