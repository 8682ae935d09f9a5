"""A simulated landscape in the manner of Srepok. It holds no real data."""

import dataclasses
import math

import numpy as np

from rankedpatrol_env.arrays import Floats, Generators
from rankedpatrol_env.geography import planar
from rankedpatrol_env.park import Park

SPECIES = ("elephant", "banteng", "muntjac", "wild pig")
WAVES = 32
CHUNK = 800  # Places worked on at once: their waves then fit the processor's cache.
SMOOTHNESS = 0.35  # A field's correlation length, as a share of the park's width.
STEEPEST = 1.75  # Above the slope of any curve that `_curves` can make: 0.9 × 1.8 / tanh 1.8.


def draw(rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats) -> Park:
    """A grid on which the most vulnerable group keeps away from the snares, and the least not."""
    places = planar.grid(n_locations)
    density, detection = _parks(_fields(_waves([rng], 2 + n_groups)[0], places), levels)
    return Park(
        density=density,
        detection=detection,
        effort_levels=levels,
        groups=species(n_groups),
        coordinates=places,
        lipschitz=STEEPEST / levels[-1],
        simulated=True,
    )


def draw_many(rngs: Generators, n: int, n_groups: int, levels: Floats) -> tuple[Floats, Floats]:
    """`draw`'s densities and curves for each generator, equal to about fourteen digits."""
    waves, step = _waves(rngs, 2 + n_groups), max(1, CHUNK // n)
    fields = [_fields_on_grid(waves[k : k + step], n) for k in range(0, len(waves), step)]
    return _parks(np.concatenate(fields), levels)


def _parks(fields: Floats, levels: Floats) -> tuple[Floats, Floats]:
    risk, pace, ranges = fields[..., 0, :], fields[..., 1, :], fields[..., 2:, :]
    attraction = np.linspace(-0.9, 0.5, ranges.shape[-2])[:, None]
    return np.exp(attraction * risk[..., None, :] + 0.6 * ranges), _curves(risk, pace, levels)


def species(n_groups: int) -> list[str]:
    return [*SPECIES, *(f"group {g + 1}" for g in range(len(SPECIES), n_groups))][:n_groups]


def with_simulated_risk(rng: np.random.Generator, park: Park, levels: Floats) -> Park:
    """The park with this family's kind of curves, drawn without regard to its animals.

    Risk is smooth among the locations whose place is known, and independent at the others.
    """
    risk, pace = rng.standard_normal((2, park.n_locations))
    places = planar.plane(park.coordinates, park.coordinate_unit)
    if places is not None:
        known = ~np.isnan(places[:, 0]) & ~planar.strays(places)
        risk[known], pace[known] = _fields(_waves([rng], 2)[0], places[known])
    return dataclasses.replace(
        park,
        detection=_curves(risk, pace, levels),
        effort_levels=levels,
        lipschitz=STEEPEST / levels[-1],
        simulated=True,
    )


def _waves(rngs: Generators, count: int) -> Floats:
    """(generators, `count` fields, 3, WAVES): the rates along x and y, and the phases."""
    waves = np.empty((len(rngs), count, 3, WAVES))
    for rng, rates, phases in zip(rngs, waves[:, :, :2], waves[:, :, 2], strict=True):
        for k in range(count):
            rng.standard_normal(out=rates[k])
            rng.random(out=phases[k])
    waves[:, :, 2] *= 2 * np.pi
    return waves


def _fields(waves: Floats, places: Floats) -> Floats:
    """Smooth random surfaces with mean 0 and variance 1 over the places: each a sum of waves."""
    width = np.ptp(places, axis=0).max() or 1.0
    x, y = ((places - places.min(axis=0)) / (SMOOTHNESS * width)).T[:, :, None]
    return _standardised(np.array([np.cos(x * a + y * b + c).sum(axis=1) for a, b, c in waves]))


def _fields_on_grid(waves: Floats, n: int) -> Floats:
    """The same with far fewer cosines: from one cell to the next, a wave turns by a fixed angle."""
    side = math.ceil(math.sqrt(n))
    cell = 1 / (SMOOTHNESS * max(side - 1, 1))
    right, up, start = np.moveaxis(np.exp(1j * (waves * [[cell], [cell], [1]])), 2, 0)
    columns, rows = np.empty((2, side, *start.shape), complex)
    columns[0], rows[0], down = start, 1, up.conj()
    for k in range(1, side):
        np.multiply(columns[k - 1], right, out=columns[k])
        np.multiply(rows[k - 1], down, out=rows[k])
    # The real part of a sum of products, as a product of real matrices.
    sums = np.moveaxis(rows.view(float), 0, -2) @ np.moveaxis(columns.view(float), 0, -1)
    return _standardised(sums.reshape(*waves.shape[:2], -1)[..., :n])


def _standardised(surfaces: Floats) -> Floats:
    spread = np.maximum(surfaces.std(axis=-1, keepdims=True), 1e-6)
    return np.asarray((surfaces - surfaces.mean(axis=-1, keepdims=True)) / spread)


def _curves(risk: Floats, pace: Floats, levels: Floats) -> Floats:
    """Finds grow with the first hours, and level off as the cell is walked through.

    `risk` sets how high a curve ends, and `pace` how soon it levels off. Curves that bent much
    sooner would always favour a thin, even patrol, and under deterrence no rotation would pay.
    """
    height = 0.9 / (1 + np.exp(0.4 - 1.2 * risk))
    covered = np.tanh((1.4 + 0.4 * np.tanh(pace))[..., None] * levels / levels[-1])
    return np.asarray(height[..., None] * covered / covered[..., -1:])
