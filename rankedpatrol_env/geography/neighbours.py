"""Which locations of a park are next to each other, where the locations are cells of a grid."""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints, read_only
from rankedpatrol_env.geography.grid import Grid, cell_keys

NORTH, EAST, SOUTH, WEST, STAY = range(5)
MOVES = ("north", "east", "south", "west", "stay")
OFFSETS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0)])  # In columns and rows.
NOWHERE = -1


def neighbours(coordinates: Floats | None, grid: Grid | None) -> Ints:
    """(N, 5): the location that each move leads to, or `NOWHERE` if it leaves the park.

    With no `grid`, the coordinates themselves must be evenly spaced, as those of a family are.
    """
    own = columns_and_rows(coordinates, grid)
    if grid is None or coordinates is None:
        wanted = [own + offset for offset in OFFSETS]
    else:
        wanted = [_cells_beyond(grid, own, offset) for offset in OFFSETS]
    found = places_in(cell_keys(own), np.column_stack([*map(cell_keys, [*wanted, own])]))
    # On a grid over degrees, columns shift at each whole degree of latitude, so a move north may
    # have no matching move south. Such moves are dropped.
    way_back = found[found[:, :STAY], [SOUTH, WEST, NORTH, EAST]]
    found[:, :STAY][way_back != found[:, STAY:]] = NOWHERE
    if grid is None and len(own) > 1 and (found[:, :STAY] != NOWHERE).any(axis=1).mean() <= 0.5:
        raise _no_grid("most of them have no neighbour")
    return read_only(found)


def places_in(known: Ints, wanted: Ints) -> Ints:
    """The index in `known` of each number in `wanted`, or `NOWHERE` if it is not there."""
    order = np.argsort(known)
    nearest = order[np.searchsorted(known, wanted, sorter=order) % len(known)]
    return np.where(known[nearest] == wanted, nearest, NOWHERE)


def columns_and_rows(coordinates: Floats | None, grid: Grid | None) -> Ints:
    """(N, 2): each location's column, counted eastwards, and its row, counted northwards."""
    if coordinates is None or np.isnan(coordinates).any():
        raise _no_grid("they have no coordinates, or some have none")
    if grid is not None:
        return grid.cells(coordinates)
    steps = np.column_stack([_in_steps(values) for values in coordinates.T])
    cells = np.rint(steps).astype(np.int64)
    if abs(steps - cells).max() > 0.01 or len(np.unique(cell_keys(cells))) < len(cells):
        raise _no_grid("their coordinates are not evenly spaced")
    return cells


def _in_steps(values: Floats) -> Floats:
    """One coordinate, as a multiple of the smallest gap between its values."""
    span, gaps = np.ptp(values), np.diff(np.unique(values))
    if span == 0:
        return np.zeros(len(values))
    columns = round(span / gaps[gaps > 1e-7 * span].min())
    return np.asarray((values - values.min()) * columns / span)


def _cells_beyond(grid: Grid, cells: Ints, offset: Ints) -> Ints:
    """The cells that lie just over the middle of one edge of these."""
    sides = grid.sides(cells)
    beyond = grid.centres(cells) + offset * sides * 0.501
    if grid.over == "degrees" and offset[0]:  # The 180th meridian is an edge too.
        beyond[:, 0] = np.clip(beyond[:, 0], -180 - 1e-8, 180 + 1e-8)
    return grid.cells(beyond)


def _no_grid(why: str) -> ValueError:
    return ValueError(
        f"walks need a park whose locations are the cells of a grid, and {why}. Use a family such "
        "as 'field', or a park that was imported with a cell size"
    )
