"""Park families: named recipes that turn a seed into a simulated park."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats, Generators
from rankedpatrol_env.families import awkward, field, landscape, synthetic
from rankedpatrol_env.park import Park


class Family(NamedTuple):
    draw: Callable[[np.random.Generator, int, int, Floats], Park]
    n_groups: int
    summary: str
    # Optional, for speed: the densities and the curves of `draw`, for many generators at once.
    draw_many: Callable[[Generators, int, int, Floats], tuple[Floats, Floats]] | None = None


FAMILIES = {
    "landscape": Family(
        landscape.draw,
        4,
        "Simulated grid: smooth risk, saturating curves, elephants apart",
        landscape.draw_many,
    ),
    "synthetic": Family(
        synthetic.draw,
        5,
        "Simulated as in the paper: piecewise-linear curves, uniform densities",
        synthetic.draw_many,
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
    "field": Family(
        partial(field.draw, find_rate=0.05), 4, "Simulated 1 km cells with terrain: 5% finds"
    ),
    "field-dense": Family(partial(field.draw, find_rate=0.14), 4, "Simulated field: 14% finds"),
    "field-sparse": Family(partial(field.draw, find_rate=0.004), 4, "Simulated field: 0.4% finds"),
    "field-blind": Family(
        partial(field.draw, find_rate=0.05, terrain=0), 4, "Simulated field: terrain only misleads"
    ),
}
