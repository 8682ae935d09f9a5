"""What is known of each cell before any patrol, as the columns of a regression."""

from collections.abc import Iterator

import numpy as np

from agents.parts.mixed_model import Term
from agents.parts.threads import one_blas_thread
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar

MAX_GROUPS = 8  # The densities of the most vulnerable are used.
MAX_COVARIATES = 64  # More are reduced to their principal components.
MAX_BENT = 24  # Covariates whose effect may be curved.
CELLS_A_FEATURE = 50  # With fewer, the features are trusted less.
SCALES = (8, 28, 96)  # Bumps in the surface, from broad to fine.

# The variance of log intensity that each part is expected to explain, before any patrol.
STRAIGHT, BENT, CONTRAST, SURFACE = 1.4, 0.1, 0.2, 0.2


@one_blas_thread()
def terms(problem: Problem) -> list[Term]:
    """The covariates, their bends, the animals' local contrasts, and a surface at each scale."""
    known, surface = covariates(problem), list(_surface(problem))
    animals = _animals(problem)
    trust = _trust(known, animals)
    pairs = zip(known.T, trust, strict=True)
    curved = [t * _bends(z) for z, t in pairs if len(np.unique(z.round(3))) > 4][:MAX_BENT]
    contrasts = _contrasts(animals, surface)
    return [
        Term(known * trust, STRAIGHT / max(known.shape[1], 4)),
        Term(np.hstack([known[:, :0], *curved]), BENT / max(len(curved), 4)),
        Term(np.hstack([known[:, :0], *contrasts]), CONTRAST / max(len(contrasts), 1)),
        *(Term(bumps, SURFACE) for bumps in surface),
    ]


def _trust(known: Floats, animals: list[Floats]) -> Floats:
    """A factor for each covariate's prior deviation: below 1 for many features on few cells.

    There the finds could not show which features mislead before they had cost the episode.
    """
    n = len(known)
    is_animal = np.array([any(abs(z @ a) > (1 - 1e-6) * n for a in animals) for z in known.T], bool)
    features = max(int((~is_animal).sum()), 1)
    return np.where(is_animal, 1, min(1, n / (CELLS_A_FEATURE * features)) ** 0.5)


def covariates(problem: Problem) -> Floats:
    """The features and the log densities, each with mean 0 and variance 1, and none repeated."""
    given = np.zeros((0, 0)) if problem.features is None else problem.features.T
    columns = [standardised(column) for column in given if varies(column)] + _animals(problem)
    if not columns:
        return np.zeros((problem.n_locations, 0))
    table = np.column_stack(columns)
    correlation = table.T @ table / len(table)
    new = ~np.triu(abs(correlation) > 1 - 1e-6, 1).any(axis=0)
    if new.sum() <= MAX_COVARIATES:
        return table[:, new]
    _, components = np.linalg.eigh(correlation[new][:, new])
    table = table[:, new] @ components[:, -MAX_COVARIATES:]
    return np.asarray(table / table.std())


def _animals(problem: Problem) -> list[Floats]:
    logs = np.log(problem.density[:MAX_GROUPS] + 0.05 / problem.n_locations)
    return [standardised(row) for row in logs if varies(row)]


def _contrasts(animals: list[Floats], surface: list[Floats]) -> list[Floats]:
    """Each log density less its broad pattern, where the park is large enough to have one.

    Where a species ranges and which cells it picks within its range have different causes, so one
    coefficient should not have to serve both.
    """
    if len(surface) < len(SCALES) or not animals:
        return []
    broad, table = np.hstack(surface[:-1]), np.column_stack(animals)
    ridge = broad.T @ broad + 0.01 * np.eye(broad.shape[1])
    rest = table - broad @ np.linalg.solve(ridge, broad.T @ table)
    return [column[:, None] / max(column.std(), 0.1) for column in rest.T]


def varies(column: Floats) -> bool:
    known = column[np.isfinite(column)]
    return len(known) > 1 and known.max() / 2 - known.min() / 2 > 1e-12 * abs(known).max()


def standardised(column: Floats) -> Floats:
    """A gap counts as the mean. A column with a long tail is replaced by its normal scores."""
    known = np.isfinite(column)
    z = _z_scores(column[known] / abs(column[known]).max())
    if np.mean(z**4) > 6:
        from scipy.special import ndtri

        _, place, counts = np.unique(z, return_inverse=True, return_counts=True)
        z = _z_scores(ndtri((counts.cumsum() - counts / 2) / len(z))[place])
    filled = np.zeros(len(column))
    filled[known] = z
    return _z_scores(filled)


def _z_scores(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / values.std())


def _bends(z: Floats) -> Floats:
    """Bumps at low, middling and high values, less what a straight line could do."""
    bumps = np.exp(-((z[:, None] - [-1.2, 0, 1.2]) ** 2))
    bumps -= bumps.mean(axis=0) + np.outer(z, z @ bumps) / (z @ z)
    return np.asarray(bumps / max(np.sqrt((bumps**2).sum(axis=1).mean()), 0.1))


def _surface(problem: Problem) -> Iterator[Floats]:
    """Gaussian bumps, spread evenly over the cells that have a place, at each scale."""
    places = planar.plane(problem.coordinates, problem.coordinate_unit)
    if places is None:
        return
    placed = ~np.isnan(places[:, 0]) & ~planar.strays(places)
    x, y = places[placed].T
    # Each bump goes to the cell that lies farthest from those before it.
    squares = np.empty((min(SCALES[-1], len(x)), len(x)))
    gaps, widths = (x - x.mean()) ** 2 + (y - y.mean()) ** 2, []
    for k, row in enumerate(squares):
        centre = gaps.argmax()
        if gaps[centre] == 0:
            break
        widths.append(gaps[centre])
        row[:] = (x - x[centre]) ** 2 + (y - y[centre]) ** 2
        gaps = np.minimum(gaps, row) if k else row
    for count in sorted({min(count, len(widths)) for count in SCALES} - {0}):
        bumps = np.zeros((problem.n_locations, count))
        heights = np.exp(-np.minimum(squares[:count].T / widths[count - 1], 20))
        heights /= np.linalg.norm(heights, axis=1, keepdims=True)
        bumps[placed] = heights - heights.mean(axis=0)
        yield bumps
