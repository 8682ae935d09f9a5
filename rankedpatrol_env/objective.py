"""The paper's objective (Sections 2.1, 2.2 and 6), as small pure functions.

Throughout, `density` is (G, N) with the most vulnerable group first, and `chances` holds each
location's chance of a find under one patrol: μ_i(β_i).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats

__all__ = ["benefit", "kendall_tau", "priority", "priority_weights", "weights"]


def benefit(density: ArrayLike, chances: ArrayLike) -> Floats:
    """Each group's benefit: the chance of a find where one of its animals lives (Equation 2).

    Args:
        density: d, the (G, N) shares of each group at each location, most vulnerable group first.
        chances: μ, each location's chance of a find under one patrol.

    Returns:
        The G values of Σ_i d_gi μ_i.
    """
    return np.asarray(np.asarray(density) @ np.asarray(chances), dtype=np.float64)


def kendall_tau(benefits: ArrayLike) -> Floats:
    """How well the groups' benefits follow their ranking, from −1 to 1 (Equation 3).

    A pair of groups is concordant if the more vulnerable group has the greater benefit, and
    discordant if it has the smaller. A tied pair is neither. With one group, tau is 0.

    Args:
        benefits: G benefits along the last axis, most vulnerable group first.

    Returns:
        (concordant − discordant pairs) / all pairs, for each set of G benefits.
    """
    values = np.asarray(benefits, dtype=np.float64)
    n_groups = values.shape[-1]
    balance = np.zeros(values.shape[:-1])
    for g in range(n_groups - 1):
        balance += np.sign(values[..., g, None] - values[..., g + 1 :]).sum(axis=-1)
    return balance / max(1, math.comb(n_groups, 2))


def priority_weights(
    density: ArrayLike, scale: float = 1.0, group_weights: ArrayLike = 1.0
) -> Floats:
    """How much a find at each location serves the ranking (Equation 5, and Section 6).

    Args:
        density: d, the (G, N) shares of each group at each location, most vulnerable group first.
        scale: s, which multiplies every weight. The environments use N by default.
        group_weights: α, a weight for each group, or one number for all.

    Returns:
        The N values of p_i = s Σ_{g<h} (α_g d_gi − α_h d_hi) / C(G, 2), where C(G, 2) is the number
        of pairs of groups. With one group they are 0.
    """
    shares = np.asarray(density, dtype=np.float64)
    n_groups = shares.shape[-2]
    # In the sum over pairs a group is added once for each group below it, and taken away once
    # for each group above it.
    above = np.arange(n_groups)
    below = n_groups - 1 - above
    factor = (below - above) * np.asarray(group_weights) / max(1, math.comb(n_groups, 2))
    return np.asarray(scale * (factor[:, None] * shares).sum(axis=-2))


def priority(priority_weights: ArrayLike, chances: ArrayLike) -> float:
    """How well a patrol's benefits follow the ranking (Equation 5).

    Args:
        priority_weights: p, the N values that `priority_weights` gives.
        chances: μ, each location's chance of a find under one patrol.

    Returns:
        Σ_i p_i μ_i.
    """
    return float(np.asarray(priority_weights) @ np.asarray(chances))


def weights(lam: float, priority_weights: ArrayLike, location_weights: ArrayLike = 1.0) -> Floats:
    """The worth of a find at each location in the objective (Equations 7 and 8, and Section 6).

    Args:
        lam: λ, from 0 (only the groups' ranking counts) to 1 (only snares count).
        priority_weights: p, the N values that `priority_weights` gives.
        location_weights: c, the worth of a snare at each location, or one number for all.

    Returns:
        The N values of Γ_i = λ c_i + (1 − λ) p_i.
    """
    c, p = np.asarray(location_weights), np.asarray(priority_weights)
    return np.asarray(lam * c + (1 - lam) * p)
