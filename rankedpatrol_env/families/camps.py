"""Simulated parks with a few poachers' camps, which only a thorough search finds."""

import dataclasses

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families import landscape
from rankedpatrol_env.park import Park, steepest_possible


def draw(rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats) -> Park:
    """A landscape's grid and animals, with curves that are drawn without regard to them.

    Every location has a low curve that soon levels off. At a camp it jumps, at a high effort.
    """
    park, shares = landscape.draw(rng, n_locations, n_groups, levels), levels / levels[-1]
    curves = rng.uniform(0.05, 0.2, (n_locations, 1)) * (1 - np.exp(-5 * shares))
    camps = rng.permutation(n_locations)[: max(1, n_locations // 8)]
    height = rng.uniform(0.7, 0.95, (len(camps), 1))
    threshold = rng.uniform(0.55, 0.95, (len(camps), 1))
    curves[camps] = np.maximum(curves[camps], height * (shares >= threshold))
    return dataclasses.replace(park, detection=curves, lipschitz=steepest_possible(levels))
