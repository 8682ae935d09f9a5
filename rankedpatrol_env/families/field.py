"""Simulated parks of a real park's shape: many cells, rare finds, and terrain that hints at risk.

Cells are 1 km squares on a grid. docs/model.md gives the whole recipe.
"""

import math

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families.landscape import species
from rankedpatrol_env.geography import planar
from rankedpatrol_env.park import Park

VILLAGES, WATERHOLES = 6 / 1600, 15 / 1600  # For each cell.
# The default arguments of the environments that play a park of real size.
REAL_SIZE: dict[str, object] = {
    "park": "field", "n_locations": 1600, "effort_levels": (0, 1, 2, 4, 8), "budget": 480.0,
    "horizon": 36, "lam": 0.8,
}  # fmt: skip
VILLAGE, WATERHOLE = 1, 2  # Their columns among the features.
ATTRACTION = (-0.4, 0.0, 0.2, 0.4)  # Of each group to the snares, most vulnerable first.
SATURATION = 1.2


def draw(
    rng: np.random.Generator,
    n_locations: int,
    n_groups: int,
    levels: Floats,
    *,
    find_rate: float,
    terrain: float = 1.0,
    village: float = -1.0,
) -> Park:
    """With `terrain` at 0, the features say nothing about the snares.

    `village` is the mean coefficient of the distance to a village. The other features' is 0.
    """
    n = n_locations
    features = _features(rng, n)
    effect = terrain * _terrain_effect(rng, features, village)
    eta = effect + 0.6 * smooth(rng, n, 4) + 0.4 * rng.standard_normal(n)
    attraction = np.interp(np.linspace(0, 3, n_groups), range(4), ATTRACTION)
    density = [np.exp(a * _standardised(eta) + 0.7 * smooth(rng, n, 8)) for a in attraction]
    hazard = _full_hazard(np.exp(eta), find_rate)
    return Park(
        density=density,
        detection=_chances(hazard, levels / levels[-1]),
        effort_levels=levels,
        groups=species(n_groups),
        coordinates=1000 * planar.grid(n),
        coordinate_unit="metres",
        features=features,
        lipschitz=SATURATION * hazard.max() / levels[-1],  # A curve is steepest at no effort.
        simulated=True,
    )


def curves(intensity: Floats, levels: Floats, find_rate: float) -> Floats:
    """This family's (N, J) curves for any map of intensity, such as a real one."""
    return _chances(_full_hazard(intensity, find_rate), levels / levels[-1])


def smooth(rng: np.random.Generator, n: int, length: float) -> Floats:
    """A Gaussian field on the grid, with variance 1 and correlation exp(−d² / 2 `length`²).

    It is white noise, which reaches well past the park's edge, blurred along each axis in turn.
    """
    side, margin = math.ceil(math.sqrt(n)), math.ceil(3 * length)
    blur = np.exp(-(((np.c_[:side] - np.arange(-margin, side + margin)) / length) ** 2))
    blur /= np.linalg.norm(blur, axis=1, keepdims=True)
    noise = rng.standard_normal((side + 2 * margin,) * 2)
    return np.asarray(blur @ noise @ blur.T).ravel()[:n]


def _features(rng: np.random.Generator, n: int) -> Floats:
    return np.column_stack(
        [
            _distance_to_edge(n),
            _distance_to_nearest(rng, n, VILLAGES),
            _distance_to_nearest(rng, n, WATERHOLES),
            abs(smooth(rng, n, 12)),  # Rivers run where this is 0,
            abs(smooth(rng, n, 15)),  # and roads where this is.
            *(smooth(rng, n, length) for length in (3, 2, 8)),
            *rng.standard_normal((2, n)),
        ]
    )


def _distance_to_edge(n: int) -> Floats:
    from scipy.ndimage import distance_transform_edt

    column, row = planar.grid(n).astype(np.int64).T + 1
    inside = np.zeros((row.max() + 2, column.max() + 2))
    inside[row, column] = 1
    return np.asarray(np.asarray(distance_transform_edt(inside))[row, column] - 0.5)


def _distance_to_nearest(rng: np.random.Generator, n: int, per_cell: float) -> Floats:
    from scipy.spatial import KDTree

    cells, count = planar.grid(n), max(1, round(per_cell * n))
    sites = cells[rng.integers(n, size=count)] + rng.uniform(-0.5, 0.5, (count, 2))
    return np.asarray(KDTree(sites).query(cells)[0])


def _terrain_effect(rng: np.random.Generator, features: Floats, village: float) -> Floats:
    z, count = _standardised(features), features.shape[1]
    coefficients = np.where(rng.random(count) < 0.6, rng.standard_normal(count), 0)
    coefficients[VILLAGE] += village
    bump = 0.7 * rng.standard_normal() * np.exp(-(z[:, WATERHOLE] ** 2))
    return _standardised(z @ coefficients + bump)


def _standardised(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-9))


def _chances(hazard: Floats, shares: Floats) -> Floats:
    return np.asarray(-np.expm1(np.outer(hazard, np.expm1(-SATURATION * shares))))


def _full_hazard(intensity: Floats, find_rate: float) -> Floats:
    """s × intensity, for the s that makes the mean chance at a quarter of full effort `find_rate`.

    That mean is concave in s, so Newton's steps from 0 rise to the root.
    """
    exposure, s = -intensity * math.expm1(-SATURATION / 4), 0.0
    for _ in range(100):
        missed = np.exp(-s * exposure)
        step = (find_rate - 1 + missed.mean()) / (exposure * missed).mean()
        s += step
        if step < 1e-12 * s:
            break
    return s * intensity
