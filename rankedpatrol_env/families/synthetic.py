"""The paper's synthetic parks."""

import numpy as np

from rankedpatrol_env.arrays import Floats, Generators
from rankedpatrol_env.park import Park

PIECES = 10


def draw(rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats) -> Park:
    """Piecewise-linear curves with slopes from U(0, 1), and densities from U(0, 1)."""
    [density], [detection] = draw_many([rng], n_locations, n_groups, levels)
    return Park(density, detection, levels, lipschitz=1 / levels[-1], simulated=True)


def draw_many(rngs: Generators, n: int, n_groups: int, levels: Floats) -> tuple[Floats, Floats]:
    # How much of each piece lies below each level, as a share of the greatest effort.
    covered = np.clip(levels[:, None] / levels[-1] - np.arange(PIECES) / PIECES, 0, 1 / PIECES)
    curves = [(rng.random((n, 1, PIECES)) * covered).sum(axis=2) for rng in rngs]
    return np.array([rng.random((n_groups, n)) for rng in rngs]), np.array(curves)
