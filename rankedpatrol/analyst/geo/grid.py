"""The cells of a park: those that hold a sighting, or all that a boundary touches."""

import dataclasses
import math
import re
from typing import Any

import numpy as np

from rankedpatrol.analyst.wording import option
from rankedpatrol_env import checks, geometry
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography import Grid

MAX_CANDIDATES = 50 * checks.MAX_LOCATIONS


def length(argument: str, text: float | str) -> tuple[float, str | None]:
    """`500`, `2km` or `0.01deg` as a number of metres or degrees, and which, if it says."""
    match = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d+)?) ?(m|km|deg)?", str(text).strip().lower())
    if match is None or not 0 < float(match[1]) < math.inf:
        raise ValueError(
            f"{option(argument)} must be a length such as 500, 2km or 0.01deg, not {text!r}"
        )
    unit = {"m": "metres", "km": "metres", "deg": "degrees"}.get(match[2])
    return float(match[1]) * (1000 if match[2] == "km" else 1), unit


def grid_for(cell_size: float | str, points: Floats, over: str | None) -> Grid:
    size, unit = length("cell_size", cell_size)
    if over is None:
        raise ValueError(
            "these coordinates could be degrees or metres, which changes the cells; "
            f"settle it with {option('coordinate_unit')}"
        )
    unit = unit or ("degrees" if over == "degrees" and size < 1 else "metres")
    if unit == "degrees" and over != "degrees":
        raise ValueError(f"{option('cell_size')} is in degrees, and the coordinates are in metres")
    grid = Grid(size, unit, over)
    if abs(points).max() >= 2**30 * grid.height:
        raise ValueError(f"{option('cell_size')} is far too small for these coordinates")
    sides = np.full(2, size) if unit == over else size / geometry.metres_per_degree(points)
    corner = np.floor(points / sides + 1e-9).min(axis=0) * sides
    return dataclasses.replace(grid, corner=(*corner, *sides))


def in_order(cells: Ints) -> Ints:
    """Each once, row by row from the south-west."""
    distinct = np.unique(cells[:, ::-1], axis=0)[:, ::-1]
    checks.whole("the number of locations", len(distinct), 1, checks.MAX_LOCATIONS)
    return distinct


def cells_within(grid: Grid, area: Any) -> Ints:
    """Every cell with some of the area in it."""
    import shapely

    found, count = [], 0.0
    for part in shapely.get_parts(area):
        west, south, east, north = part.bounds
        count += (1 + (east - west) / grid.height) * (1 + (north - south) / grid.height)
        if count > MAX_CANDIDATES:
            raise ValueError(
                f"the boundary spans some {count:,.0f} cells; choose a larger {option('cell_size')}"
            )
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
    return in_order(grid.cells(grid.centres(np.concatenate(found))))
