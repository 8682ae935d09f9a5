"""From points to the steps between them, and from steps to the km walked in each cell."""

import collections
from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.cells import Cells
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.geography import wrapped
from rankedpatrol_env.geometry import METRES_PER_DEGREE

LONGEST_UNTIMED_HOP = 5.0  # km between two waypoints that have no time of day.
LONGEST_STEP = 100.0  # km, in any record.
PIECES = 500_000  # Held at once.


class Limits(NamedTuple):
    hours: float  # Between two points that are joined.
    speed: float  # km/h


def kilometres(start: Floats, end: Floats, unit: str) -> Floats:
    east, north = (end - start).T
    if unit == "metres":
        return np.asarray(np.hypot(east, north) / 1000)
    shrink = np.cos(np.radians((start[:, 1] + end[:, 1]) / 2))
    return np.asarray(np.hypot(wrapped(east) * shrink, north) * METRES_PER_DEGREE / 1000)


def joined(
    points: pd.DataFrame,
    unit: str,
    limits: Limits,
    is_track: bool,
    breaks: collections.Counter[str],
) -> Ints:
    """The places k at which the points, in order, take a step from k to k + 1."""
    xy, day, path = (
        points[["x", "y"]].to_numpy(),
        points["day"].to_numpy(),
        points["path"].to_numpy(),
    )
    km, hours = (
        kilometres(xy[:-1], xy[1:], unit),
        np.diff(24 * day + points["second"].to_numpy() / 3600),
    )
    moving = (np.diff(path) == 0) & (path[1:] >= 0) & (km > 0)
    untimed = np.isnan(hours)
    gap = (abs(hours) > limits.hours) | (untimed & (np.diff(day) != 0))
    # Times may be rounded to the minute, so two points in one minute can still be a way apart.
    jump = (km > limits.speed * (abs(hours) + 1 / 60)) | (km > LONGEST_STEP)
    jump |= untimed & (km > LONGEST_UNTIMED_HOP) & (not is_track)
    breaks.update(gaps=int((moving & gap).sum()), jumps=int((moving & jump & ~gap).sum()))
    return np.flatnonzero(moving & ~gap & ~jump)


def first_copies(keys: list[np.ndarray], files: Ints, within_files: Bools | bool = False) -> Bools:
    """Overlapping files count once: of rows with the same keys, keep as many as one file has.

    Where `within_files` holds, a file's own repeats are copies too.
    """
    hashes = np.zeros(len(files), np.uint64)
    for key in keys:
        hashes = pd.util.hash_array(hashes) ^ pd.util.hash_array(key)
    first = ~pd.Index(hashes).duplicated(keep=False)
    shared = pd.DataFrame({"hash": hashes[~first], "file": files[~first]})
    shared["nth"] = (
        shared.groupby(["hash", "file"]).cumcount()
        * ~np.broadcast_to(within_files, first.shape)[~first]
    )
    first[~first] = ~shared.duplicated(["hash", "nth"]).to_numpy()
    return first


def walked(cells: Cells, start: Floats, end: Floats, days: Ints) -> "pd.Series[float]":
    """The km in each (day, location). Location −1 is all that lies outside the park."""
    grid, sums = (
        cells.grid,
        [pd.DataFrame({"day": days[:0], "location": days[:0], "km": start[:0, 0]})],
    )
    km = kilometres(start, end, grid.over)
    size = grid.height * (1e-3 if grid.over == "metres" else METRES_PER_DEGREE / 1000)
    block = np.cumsum(1 + 2 * km / size) // PIECES
    for steps in np.split(np.arange(len(km)), np.flatnonzero(np.diff(block)) + 1):
        a, b = start[steps], end[steps]
        if grid.over == "degrees":
            a[:, 0] = wrapped(a[:, 0])
            b[:, 0] = a[:, 0] + wrapped(b[:, 0] - a[:, 0])
        a, b, of_step, share = _cut(a, b, 1, np.full(len(a), grid.height))
        a, b, of_piece, part = _cut(a, b, 0, grid.widths(grid.cells((a + b) / 2)[:, 1]))
        step = steps[of_step[of_piece]]
        pieces = {
            "day": days[step],
            "location": cells.at((a + b) / 2),
            "km": km[step] * share[of_piece] * part,
        }
        sums.append(pd.DataFrame(pieces).groupby(["day", "location"], as_index=False).sum())
    return pd.concat(sums).groupby(["day", "location"])["km"].sum()


def _cut(
    start: Floats, end: Floats, axis: int, side: Floats
) -> tuple[Floats, Floats, Ints, Floats]:
    """Cut steps where they cross a multiple of `side`: the pieces' ends, steps and shares."""
    low, high = np.sort(np.column_stack([start[:, axis], end[:, axis]]) / side[:, None]).T
    counts = np.maximum(np.ceil(high) - np.floor(low), 1).astype(np.int64)
    step = np.repeat(np.arange(len(low)), counts)
    band = np.floor(low)[step] + np.arange(len(step)) - (np.cumsum(counts) - counts)[step]
    span = (high - low)[step]
    ends = np.clip((band + np.c_[[0, 1]] - low[step]) / np.where(span > 0, span, 1), 0, 1)
    ends[:, span == 0] = np.c_[[0, 1]]
    rising = (start[:, axis] <= end[:, axis])[step, None]
    first, last = np.where(rising, start[step], end[step]), np.where(rising, end[step], start[step])
    a, b = first + ends[..., None] * (last - first)
    return a, b, step, ends[1] - ends[0]
