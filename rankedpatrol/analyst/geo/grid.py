"""The cells of a park: those that hold a sighting, or all that a boundary touches."""

import dataclasses
import math
import re

import numpy as np

from rankedpatrol.analyst.geo.boundary import Boundary
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography import planar
from rankedpatrol_env.geography.grid import Grid
from rankedpatrol_env.support import checks

MAX_CANDIDATES = 50 * checks.MAX_LOCATIONS
SHORTEST, LONGEST = 0.05, 1_500_000  # Metres: of a cell's side, and of smoothing.


def length(
    argument: str, text: float | str, over: str | None, wanted: str = "a length"
) -> tuple[float, str]:
    """`500`, `2km` or `0.01deg` as a number and its unit: metres or degrees.

    A bare number is metres, unless it is below 1 and the coordinates are in degrees.
    """
    match = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d+)?) ?(m|km|deg)?", str(text).strip().lower())
    if match is None:
        raise ValueError(
            f"{option(argument)} must be {wanted} such as 500, 2km or 0.01deg, not {text!r}"
        )
    size = float(match[1]) * (1000 if match[2] == "km" else 1)
    in_degrees = match[2] == "deg" or (not match[2] and over == "degrees" and size < 1)
    if not SHORTEST <= size * (planar.METRES_PER_DEGREE if in_degrees else 1) <= LONGEST:
        raise ValueError(
            f"{option(argument)} must be from {SHORTEST:g} m to {LONGEST / 1000:,g} km, not "
            f"{text!r}"
        )
    return size, "degrees" if in_degrees else "metres"


def grid_for(cell_size: float | str, points: Floats, over: str | None) -> Grid:
    size, unit = length("cell_size", cell_size, over)
    if over is None:
        raise ValueError(
            "these coordinates could be degrees or metres, which changes the cells; "
            f"settle it with {option('coordinate_unit')}"
        )
    if unit == "degrees" and over != "degrees":
        raise ValueError(f"{option('cell_size')} is in degrees, and the coordinates are in metres")
    grid = Grid(size, unit, over)
    if abs(points).max() >= 2**30 * grid.height:
        raise ValueError(f"{option('cell_size')} is far too small for these coordinates")
    sides = np.full(2, size) if unit == over else size / planar.metres_per_degree(points)
    corner = np.floor(points / sides + 1e-9).min(axis=0) * sides
    return dataclasses.replace(grid, corner=(*corner, *sides))


def in_order(cells: Ints) -> Ints:
    """Each once, row by row from the south-west."""
    distinct = np.unique(cells[:, ::-1], axis=0)[:, ::-1]
    if len(distinct) > checks.MAX_LOCATIONS:
        raise ValueError(f"the park is too large: {_too_many(len(distinct))}")
    if not len(distinct):
        raise ValueError(
            f"the boundary is far smaller than a cell; check it and {option('cell_size')}"
        )
    return distinct


def cells_within(grid: Grid, boundary: Boundary) -> Ints:
    """Every cell with some of the area in it."""
    import shapely

    area = boundary.area
    middle = np.array([math.floor(area.centroid.y / grid.height)])
    if (count := area.area / grid.height / grid.widths(middle)[0]) > 1.02 * checks.MAX_LOCATIONS:
        raise _too_large(boundary, count)
    found, count = [], 0.0
    for part in shapely.get_parts(area):
        west, south, east, north = part.bounds
        count += (1 + (east - west) / grid.height) * (1 + (north - south) / grid.height)
        if count > MAX_CANDIDATES:
            raise _too_large(boundary, count)
        shapely.prepare(part)
        for row in range(math.floor(south / grid.height), math.floor(north / grid.height) + 1):
            width = float(grid.widths(np.array([row]))[0])
            columns = np.arange(math.floor(west / width), math.floor(east / width) + 1)
            # A little smaller, so that a boundary along a cell's edge does not take that cell.
            boxes = shapely.box(
                (columns + 0.002) * width, (row + 0.002) * grid.height,
                (columns + 0.998) * width, (row + 0.998) * grid.height,
            )  # fmt: skip
            columns = columns[shapely.intersects(part, boxes)]
            found.append(np.column_stack([columns, np.full(len(columns), row)]))
    return in_order(np.concatenate(found))


def _too_many(count: float) -> str:
    most, size = checks.MAX_LOCATIONS, option("cell_size")
    return f"about {count:,.0f} cells, and the limit is {most:,}; choose a larger {size}"


def _too_large(boundary: Boundary, count: float) -> ValueError:
    other_parks = f"If it holds other parks too, pick yours with {option('boundary_where')}"
    return ValueError(
        f"the boundary is too large: {_too_many(count)}. {boundary.doubt or other_parks}"
    )
