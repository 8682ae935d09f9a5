"""A prior for each location's curve, learnt from all the locations."""

import numpy as np

from agents.parts.curve_bank import FAMILIES, N_HEIGHTS
from agents.parts.neighbours import feature_points, nearest
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Singles
from rankedpatrol_env.geography import planar

STRAY_SHAPES = 0.01  # The share of locations that may break with their park's family.
STRAY_HEIGHTS = (0.005, 0.2)  # The same for heights: hardly any, or enough for hot spots.
WIDTHS = (1.2, 2.2, 4.0, 8.0)  # Of a park's spread of heights, in bands.
NEIGHBOURS = 4
ANIMAL_GROUPS = 4  # A search for neighbours slows down in more dimensions.
CHUNK = 64


class PooledPrior:
    """prior_i(kind, height) = `pool`(kind, height) × `tilt`_i(height).

    The pool averages over hypotheses about the whole park, each a family of shapes and a bell of
    heights, by how well each explains every location's tally.

    The tilt leans a location's height towards that of its nearest neighbours by coordinates, by
    features and by animals. Each of these, and the pool, is trusted as far as it has predicted the
    finds, so coordinates that say nothing about snares come to count for little.
    """

    def __init__(self, problem: Problem, steepness: Floats) -> None:
        odds, sizes = zip(*((odds, len(kinds)) for odds, kinds in FAMILIES.values()), strict=True)
        pure = _normalised(np.repeat(np.eye(len(sizes)), sizes, axis=1))
        mixed = pure.mean(axis=0)
        self._shapes = np.vstack([(1 - STRAY_SHAPES) * pure + STRAY_SHAPES * mixed, mixed])
        bells = np.vstack([_bells(width)[:: int(width)] for width in WIDTHS])
        self._heights = np.vstack([(1 - s) * bells + s / N_HEIGHTS for s in STRAY_HEIGHTS])
        # L is usually near a park's steepest slope, which favours the hypotheses that expect
        # such a slope. It may also be loose, so it rules out none.
        tallest = (self._heights.cumsum(axis=1) < 0.95).sum(axis=1)
        steepest = (self._shapes @ steepness)[:, tallest]
        misfit = np.log((problem.lipschitz + 1e-12) / (steepest + 1e-12)) / 0.3
        if problem.lipschitz * np.diff(problem.effort_levels).min() > 0.999:
            misfit[:] = 0  # This L is true of every curve, as for a park that has none.
        self._log_odds = np.log(np.c_[[*odds, 1]] * (np.exp(-0.5 * misfit**2) + 0.02))

        animals = np.log(problem.density[:ANIMAL_GROUPS].T + 0.05 / problem.n_locations)
        places = planar.plane(problem.coordinates, problem.coordinate_unit)
        self._neighbours = [
            nearest(points, NEIGHBOURS)[0]
            for points in (places, feature_points(problem), animals)
            if points is not None and problem.n_locations > 1
        ]
        self._blur = _bells(1.0)
        self.trust = _normalised(np.ones(1 + len(self._neighbours)))
        self.pool = self._average(self._log_odds)
        self.tilt = np.ones((problem.n_locations, N_HEIGHTS))

    def fit(self, evidence: Singles, thorough: bool) -> None:
        """Learn from `CurveBank.evidence`. Be `thorough` when much is new since the last call."""
        log_odds = self._log_odds.copy()
        for first in range(0, len(evidence), CHUNK):
            chances = self._shapes @ evidence[first : first + CHUNK] @ self._heights.T
            log_odds += np.log(chances, dtype=np.float32).sum(axis=0, dtype=np.float64)
        self.pool = self._average(log_odds)
        park = self.pool.sum(axis=0)
        likelihood = np.einsum("ikh,kh->ih", evidence, (self.pool / park).astype(np.float32))
        for _ in range(8 if thorough else 1):
            self._lean(park, likelihood)

    def _average(self, log_odds: Floats) -> Floats:
        pool = self._shapes.T @ np.exp(log_odds - log_odds.max()) @ self._heights
        return np.asarray(pool / pool.sum())

    def _lean(self, park: Floats, likelihood: Floats) -> None:
        """One step of expectation-maximisation for the trust and the tilt."""
        posterior = _normalised(likelihood * park * self.tilt)
        witnesses = np.empty((len(self.trust), *posterior.shape))
        witnesses[0] = park
        for witness, neighbours in zip(witnesses[1:], self._neighbours, strict=True):
            witness[:] = posterior[neighbours].mean(axis=1) @ self._blur
            witness[neighbours[:, 0] == np.arange(len(witness))] = park  # It has no neighbours.
        credit = _normalised(np.einsum("wih,ih->iw", witnesses, likelihood) * self.trust)
        self.trust = _normalised(credit.sum(axis=0) + 1)
        self.tilt = np.einsum("w,wih->ih", self.trust, witnesses) / park


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _bells(width: float) -> Floats:
    """A bell over the bands of height, centred on each in turn."""
    bands = np.arange(N_HEIGHTS)
    return _normalised(np.exp(-0.5 * ((bands[:, None] - bands) / width) ** 2) + 1e-6)
