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
    """Equation 2: benefit_g = Σ_i d_gi μ_i."""
    return np.asarray(np.asarray(density) @ np.asarray(chances), dtype=np.float64)


def kendall_tau(benefits: ArrayLike) -> Floats:
    """Equation 3: (concordant − discordant pairs) / C(G, 2), along the last axis.

    A tied pair counts as neither. With one group there is no pair, and tau is 0.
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
    """Equation 5, with the weighted rank of Section 6.

    p_i = s Σ_{g<h} (α_g d_gi − α_h d_hi) / C(G, 2).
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
    """Equation 5: how well a patrol's benefits follow the ranking, Σ_i p_i μ_i."""
    return float(np.asarray(priority_weights) @ np.asarray(chances))


def weights(lam: float, priority_weights: ArrayLike, location_weights: ArrayLike = 1.0) -> Floats:
    """Equations 7 and 8, with the weighted reward of Section 6: Γ_i = λ c_i + (1 − λ) p_i."""
    c, p = np.asarray(location_weights), np.asarray(priority_weights)
    return np.asarray(lam * c + (1 - lam) * p)
