"""Where a group would live if only the terrain mattered: a ridge regression on the features."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from agents.parts import terrain
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut
from rankedpatrol_env.arrays import Floats

VARIANCES = (0.1, 0.4, 1.6, 6.4)  # Of log density, that all the features may explain.
EXTREME = 3  # Standard deviations. A rare category could otherwise fit each of its sightings.


class Habitat(NamedTuple):
    shares: Floats  # (N,) of the animals.
    without: Floats  # For each sighting: the factor by which its location's share falls without it.

    @classmethod
    def even(cls, seen: HeldOut) -> "Habitat":
        return cls(np.full(len(seen.counts), 1 / len(seen.counts)), np.ones(len(seen.size)))


def covariates(features: Floats | None) -> Floats | None:
    """The features that vary, on one scale."""
    given = np.zeros((0, 0)) if features is None else features.T
    columns = [terrain.standardised(column) for column in given if terrain.varies(column)]
    if not columns:
        return None
    return np.asarray(
        np.column_stack(columns).clip(-EXTREME, EXTREME) / max(len(columns), 4) ** 0.5
    )


def fitted(seen: HeldOut, z: Floats) -> Habitat:
    """Shares in proportion to exp(z β), with the ridge that best predicts held-out sightings."""
    fits = [_with_ridge(seen, z, variance) for variance in VARIANCES]
    return max(fits, key=lambda fit: seen.score(fit.shares[seen.location] * fit.without))


def _with_ridge(seen: HeldOut, z: Floats, variance: float) -> Habitat:
    weights = seen.times * seen.weight
    total, pull = weights.sum(), weights @ z[seen.location]

    def loss(beta: Floats) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient."""
        eta = z @ beta
        value = total * special.logsumexp(eta) - pull @ beta + beta @ beta / (2 * variance)
        return value, total * special.softmax(eta) @ z - pull + beta / variance

    beta = optimize.minimize(loss, np.zeros(z.shape[1]), jac=True, method="L-BFGS-B").x
    shares = np.maximum(special.softmax(z @ beta), 1e-100)

    # One Newton step says how the fit would move without each sighting, so none is refitted.
    centred = z - shares @ z
    curvature = total * (centred.T * shares) @ centred + np.eye(len(beta)) / variance
    own = centred[seen.location]
    influence = seen.weight * (own * np.linalg.solve(curvature, own.T).T).sum(axis=1)
    return Habitat(shares, np.exp(-np.minimum(influence, 100)))
