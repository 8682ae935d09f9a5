"""From points to the steps between them, and from steps to the km walked in each cell."""

import collections
from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.geography.grid import wrapped
from rankedpatrol_env.geography.planar import METRES_PER_DEGREE

LONGEST_UNTIMED_HOP = 5.0  # km between two waypoints that have no time of day.
LONGEST_STEP = 100.0  # km, in any record.
REST_KM, REST_HOURS = 0.03, 5 / 60  # At rest, it is still this near, this long before and after.
PIECES = 500_000  # Held at once.


class Limits(NamedTuple):
    hours: float  # Between two points that are joined.
    speed: float  # km/h


def joined(
    points: pd.DataFrame,
    ruler: Ruler,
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
        ruler.kilometres(xy[:-1], xy[1:]),
        np.diff(24 * day + points["second"].to_numpy() / 3600),
    )
    wanted, untimed = points["wanted"].to_numpy(np.bool_), np.isnan(hours)
    linked = (np.diff(path) == 0) & (path[1:] >= 0) & wanted[:-1] & wanted[1:]
    moving = linked & (km > 0)
    gap = (abs(hours) > limits.hours) | (untimed & (np.diff(day) != 0) & (not is_track))
    # Times may be rounded to the minute, so two points in one minute can still be a way apart.
    jump = (km > limits.speed * (abs(hours) + 1 / 60)) | (km > LONGEST_STEP)
    jump |= untimed & (km > LONGEST_UNTIMED_HOP) & (not is_track)
    drift = _at_rest(xy, km, np.where(linked & ~untimed, abs(hours), 1), ruler)
    causes = {"gaps": gap, "jumps": jump & ~gap, "drift": drift}
    breaks.update({name: int((moving & cause).sum()) for name, cause in causes.items()})
    return np.flatnonzero(moving & ~gap & ~jump & ~drift)


def _at_rest(xy: Floats, km: Floats, hours: Floats, ruler: Ruler) -> Bools:
    """The steps around which a handset stays put. Its fixes wander all the same, by km a night."""
    clock, resting = np.append(0, hours.cumsum()), (km < REST_KM) & (hours <= 2 * REST_HOURS)
    for k in np.array_split(np.flatnonzero(resting), 1 + len(km) // PIECES):
        before = np.searchsorted(clock, clock[k] - REST_HOURS)
        after = np.searchsorted(clock, clock[k + 1] + REST_HOURS, "right") - 1
        resting[k] = clock[after] - clock[before] >= REST_HOURS
        for end in (before, after):
            resting[k] &= ruler.kilometres(xy[k], xy[end]) < REST_KM
    return np.asarray(resting)


def walked(
    cells: Cells, ruler: Ruler, start: Floats, end: Floats, days: Ints
) -> "pd.Series[float]":
    """The km in each (day, location). Location −1 is all that lies outside the park."""
    grid, sums = (
        cells.grid,
        [pd.DataFrame({"day": days[:0], "location": days[:0], "km": start[:0, 0]})],
    )
    km = ruler.kilometres(start, end)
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
