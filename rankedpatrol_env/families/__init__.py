"""Park families: named recipes that turn a seed into a simulated park."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families import awkward, landscape, synthetic
from rankedpatrol_env.park import Park


class Family(NamedTuple):
    draw: Callable[[np.random.Generator, int, int, Floats], Park]
    n_groups: int
    summary: str


FAMILIES = {
    "landscape": Family(
        landscape.draw, 4, "Simulated grid: smooth risk, saturating curves, elephants apart"
    ),
    "synthetic": Family(
        synthetic.draw, 5, "Simulated as in the paper: piecewise-linear curves, uniform densities"
    ),
    "threshold": Family(
        partial(awkward.draw, awkward.threshold), 5, "Simulated: no finds below some effort"
    ),
    "s-shape": Family(
        partial(awkward.draw, awkward.s_shape), 5, "Simulated: curves that start slowly"
    ),
    "hot-spots": Family(
        partial(awkward.draw, awkward.hot_spots), 5, "Simulated: snares at one location in eight"
    ),
    "rare": Family(partial(awkward.draw, awkward.rare), 5, "Simulated: no chance above 5%"),
}
