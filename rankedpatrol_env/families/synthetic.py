"""The paper's synthetic parks."""

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.park import Park

PIECES = 10


def draw(rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats) -> Park:
    """Piecewise-linear curves with slopes from U(0, 1), and densities from U(0, 1)."""
    slopes = rng.random((n_locations, PIECES))
    # How much of each piece lies below each level, as a share of the greatest effort.
    covered = np.clip(levels[:, None] / levels[-1] - np.arange(PIECES) / PIECES, 0, 1 / PIECES)
    return Park(
        density=rng.random((n_groups, n_locations)),
        detection=(slopes[:, None, :] * covered).sum(axis=2),
        effort_levels=levels,
        lipschitz=1 / levels[-1],
        simulated=True,
    )
