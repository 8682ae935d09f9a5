"""Cells of a grid."""

import math
import re

import numpy as np

from rankedpatrol_env import checks, geometry
from rankedpatrol_env.arrays import Floats, Ints


def cell_sides(size: float | str, points: Floats, unit: str | None) -> tuple[Floats, str]:
    """A cell's sides in the unit of the coordinates, and its size in words."""
    match = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d+)?) ?(m|km|deg)?", str(size).strip().lower())
    if match is None or not 0 < float(match[1]) < math.inf:
        raise ValueError(f"--cell-size must be a length such as 500, 2km or 0.01deg, not {size!r}")
    length, given = float(match[1]), match[2]
    if unit is None:
        raise ValueError(
            "these coordinates could be degrees or metres, which changes the cells; "
            "settle it with --coordinate-unit"
        )
    if given == "deg" or (given is None and unit == "degrees" and length < 1):
        if unit != "degrees":
            raise ValueError("--cell-size is in degrees, and the coordinates are in metres")
        return np.full(2, length), f"{length:g} degrees"
    metres = length * (1000 if given == "km" else 1)
    per_unit = np.ones(2) if unit == "metres" else geometry.metres_per_degree(points)
    return metres / per_unit, f"{metres:g} m"


def grid_cells(xy: Floats, sides: Floats) -> tuple[list[str], Floats, Ints]:
    """The names and centres of the cells that hold a point, and each point's cell, or −1.

    Cells lie at whole multiples of their sides, and are named by column and row from the
    south-west, as in `E3N12`.
    """
    known = ~np.isnan(xy[:, 0])
    steps = np.floor(xy[known] / sides + 1e-9)
    corner = steps.min(axis=0)
    if (steps - corner).max() >= 2**31:
        raise ValueError("--cell-size is far too small for these coordinates")
    east, north = (steps - corner).astype(np.int64).T
    cells, inverse = np.unique(north << 31 | east, return_inverse=True)
    checks.whole("the number of locations", len(cells), 1, checks.MAX_LOCATIONS)
    places = np.column_stack([cells & (2**31 - 1), cells >> 31])
    cell = np.full(len(xy), -1)
    cell[known] = inverse
    return [f"E{e + 1}N{n + 1}" for e, n in places.tolist()], (corner + places + 0.5) * sides, cell
