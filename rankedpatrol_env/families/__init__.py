"""Park families: named recipes that turn a seed into a simulated park."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families import landscape, synthetic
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
}
