"""Where the rows of a survey are: coordinates, their unit, and cells of a grid."""

import math
import re
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env import checks, geometry
from rankedpatrol_env.arrays import Floats, Ints

UNITS = ("degrees", "metres")


class Points(NamedTuple):
    xy: Floats  # A row each, with NaN where there is none.
    unit: str | None
    columns: tuple[int, int]


def read_points(sheet: Sheet, unit: str | None, besides: tuple[int | None, ...]) -> Points | None:
    x, y = sheet.find(names.X, besides), sheet.find(names.Y, besides)
    if x is None and y is None:
        return None
    x, y = sheet.require(names.X, besides), sheet.require(names.Y, besides)
    xy = np.column_stack([sheet.numbers(column, signed=True, small=True) for column in (x, y)])
    known = ~np.isnan(xy)
    for k, column in enumerate((x, y)):
        if (lone := known[:, 1 - k] & ~known[:, k]).any():
            raise sheet.error(lone, column, "it is empty, and the other coordinate is not")
    if not known.any():
        return None

    beyond = abs(xy) > (360, 90)
    geographic = names.heading(sheet.header[x]) in names.X.tiers[0]
    if unit is not None:
        unit = checks.one_of("--coordinate-unit", unit.replace("meters", "metres"), UNITS)
    elif geographic:
        unit = "metres" if (abs(xy[known[:, 0]]).max(axis=1) > 360).all() else "degrees"
    elif np.nanmax(abs(xy)) > 360 or re.search(r"east|utm|\bm\b", names.loose(sheet.header[x])):
        unit = "metres"
    for k, column in enumerate((x, y)):
        if unit == "degrees" and beyond[:, k].any():
            problem = f"{{}} is no {('longitude', 'latitude')[k]} in degrees. If the table holds "
            raise sheet.error(
                beyond[:, k], column, problem + "metres, set --coordinate-unit metres"
            )
    told = f"in {unit}" if unit else "in no known unit; --coordinate-unit names one"
    why = " (they are too large for degrees)" if geographic and beyond.any() else ""
    sheet.note(f"coordinates are in {sheet.header[x]!r} and {sheet.header[y]!r}, {told}{why}.")
    return Points(xy, unit, (x, y))


def centres(xy: Floats, owner: Ints, count: int) -> tuple[Floats, Ints]:
    """The middle of each owner's points, NaN if it has none, and the owners whose points differ."""
    known = ~np.isnan(xy[:, 0]) & (owner >= 0)
    xy, owner = xy[known], owner[known]
    one = np.full((count, 2), np.nan)
    one[owner] = xy
    offsets = xy - one[owner]  # Averaging these keeps a repeated point exactly as it was.
    sums = np.column_stack([np.bincount(owner, offset, count) for offset in offsets.T])
    middle = one + sums / np.maximum(1, np.bincount(owner, minlength=count))[:, None]
    return middle, np.unique(owner[offsets.any(axis=1)])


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
