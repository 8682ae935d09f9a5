"""A simulated landscape in the manner of Srepok. It holds no real data."""

import dataclasses

import numpy as np

from rankedpatrol_env import geometry
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.park import Park

SPECIES = ("elephant", "banteng", "muntjac", "wild pig")
WAVES = 32
SMOOTHNESS = 0.35  # A field's correlation length, as a share of the park's width.
STEEPEST = 1.75  # Above the slope of any curve that `_curves` can make: 0.9 × 1.8 / tanh 1.8.


def draw(rng: np.random.Generator, n_locations: int, n_groups: int, levels: Floats) -> Park:
    """A grid on which the most vulnerable group keeps away from the snares, and the least not."""
    places = geometry.grid(n_locations)
    risk = _field(rng, places)
    detection = _curves(risk, _field(rng, places), levels)
    attraction = np.linspace(-0.9, 0.5, n_groups)
    density = [np.exp(pull * risk + 0.6 * _field(rng, places)) for pull in attraction]
    return Park(
        density=density,
        detection=detection,
        effort_levels=levels,
        groups=species(n_groups),
        coordinates=places,
        lipschitz=STEEPEST / levels[-1],
        simulated=True,
    )


def species(n_groups: int) -> list[str]:
    return [*SPECIES, *(f"group {g + 1}" for g in range(len(SPECIES), n_groups))][:n_groups]


def with_simulated_risk(rng: np.random.Generator, park: Park, levels: Floats) -> Park:
    """The park with this family's kind of curves, drawn without regard to its animals.

    Risk is smooth among the locations whose place is known, and independent at the others.
    """
    risk, pace = rng.standard_normal((2, park.n_locations))
    places = geometry.plane(park.coordinates, park.coordinate_unit)
    if places is not None:
        known = ~np.isnan(places[:, 0]) & ~geometry.strays(places)
        risk[known], pace[known] = _field(rng, places[known]), _field(rng, places[known])
    return dataclasses.replace(
        park,
        detection=_curves(risk, pace, levels),
        effort_levels=levels,
        lipschitz=STEEPEST / levels[-1],
        simulated=True,
    )


def _field(rng: np.random.Generator, places: Floats) -> Floats:
    """A smooth random surface with mean 0 and variance 1 over the places: a sum of waves."""
    width = np.ptp(places, axis=0).max() or 1.0
    x, y = ((places - places.min(axis=0)) / (SMOOTHNESS * width)).T[:, :, None]
    along_x, along_y = rng.standard_normal((2, WAVES))
    surface = np.cos(x * along_x + y * along_y + rng.uniform(0, 2 * np.pi, WAVES)).sum(axis=1)
    return np.asarray((surface - surface.mean()) / max(surface.std(), 1e-6))


def _curves(risk: Floats, pace: Floats, levels: Floats) -> Floats:
    """Finds grow with the first hours, and level off as the cell is walked through.

    `risk` sets how high a curve ends, and `pace` how soon it levels off. Curves that bent much
    sooner would always favour a thin, even patrol, and under deterrence no rotation would pay.
    """
    height = 0.9 / (1 + np.exp(0.4 - 1.2 * risk))
    covered = np.tanh((1.4 + 0.4 * np.tanh(pace))[:, None] * levels / levels[-1])
    return np.asarray(height[:, None] * covered / covered[:, -1:])
