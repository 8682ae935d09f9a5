"""The points of all the files as paths: each walk once, with its points in order and dated."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol_env.arrays import Bools, Floats, Ints

SAME_WAY = 50.0  # Metres between two records of one walk.
SAME_TIME = 900.0  # Seconds.
SAMPLES = 40  # Of a walk's points, to hold against another.


def merged(records: list[DatedPoints], ruler: Ruler) -> tuple[pd.DataFrame, int]:
    """All the points in the order of walking, and how many walks were left out as repeats.

    The records are all tracks, or all waypoints. A patrol's waypoints are one path in every file.
    """
    numbers: dict[object, int] = {}
    kept = ["x", "y", "day", "second", "location", "wanted"]
    parts = [pd.DataFrame({key: np.zeros(0, np.int32) for key in (*kept, "path", "file", "leg")})]
    for k, one in enumerate(records):
        names = ((k, j) if one.is_track else name for j, name in enumerate(one.paths))
        paths = np.array([*(numbers.setdefault(n, len(numbers)) for n in names), -1], np.int32)
        own: Any = {"path": paths[one.table["path"]], "file": np.int32(k)}
        parts.append(one.table[kept].assign(**own, leg=one.table.get("leg", np.int32(0))))
    points, repeats = pd.concat(parts[1:] or parts, ignore_index=True), []
    del parts
    are_waypoints = bool(records) and not records[0].is_track
    if len(records) > 1 or not are_waypoints:
        # A table may be in another zone without saying so, so only tracks are compared by time.
        timed = points.assign(second=np.nan) if are_waypoints else points
        if repeats := list(_repeated_walks(timed, ruler)):
            points = points.drop(np.concatenate(repeats))
    if are_waypoints:
        points = _in_order(points)
    return points, len(repeats)


def _in_order(points: pd.DataFrame) -> pd.DataFrame:
    def by_time(points: pd.DataFrame) -> pd.DataFrame:
        return points.iloc[np.lexsort([points[key] for key in ("second", "day", "path")])]

    points, spot = by_time(points), ["path", "day", "second", "x", "y"]
    if points["file"].nunique() > 1:
        keys = [points[key].to_numpy() for key in spot]
        points = points[first_copies(keys, points["file"].to_numpy())]
    if not points["wanted"].all():  # A waypoint may have several rows.
        points = points.assign(wanted=points.groupby(spot, dropna=False)["wanted"].transform("any"))
    if points["leg"].nunique() > 1:
        # Legs that follow one another are one path. Those that take turns are a party that split.
        legs = points.groupby("path")["leg"]
        turns = (legs.diff() != 0).groupby(points["path"]).transform("sum")
        apart = (turns > legs.transform("nunique")) & (points["path"] >= 0)
        own = points.groupby(["path", "leg"]).ngroup() + points["path"].max() + 1
        points = by_time(points.assign(path=np.where(apart, own, points["path"])))
    return points


@dataclasses.dataclass
class _Walk:
    """One file's points of one path on one day."""

    file: int
    rows: Ints
    places: Floats
    seconds: Floats

    @functools.cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.places)


def _repeated_walks(points: pd.DataFrame, ruler: Ruler) -> Iterator[Ints]:
    """The rows of each walk that a fuller one has too, as a second handset's."""
    usable = points.loc[points["wanted"] & (points["path"] >= 0), ["day", "file", "path"]]
    days = usable.groupby("day")
    several = days["file"].transform("nunique") > 1
    if points["second"].notna().any():
        several |= days["path"].transform("nunique") > 1
    usable = usable[several]
    x, y, seconds = (points[key].to_numpy() for key in ("x", "y", "second"))
    groups: Any = usable.groupby(["day", "file", "path"]).indices
    for _, keys in itertools.groupby(sorted(groups), lambda key: key[0]):
        rows_of = {key: usable.index.to_numpy()[groups[key]] for key in keys}
        origin = next(iter(rows_of.values()))[:1]
        first: list[_Walk] = []
        for key, rows in sorted(rows_of.items(), key=lambda pair: -len(pair[1])):
            xy = np.column_stack([x[rows], y[rows]])
            places = ruler.metres(np.column_stack([x[origin], y[origin]]), xy)
            walk = _Walk(key[1], rows, places, seconds[rows])
            if len(rows) > 1 and any(_follows(walk, other) for other in first):
                yield rows
            else:
                first.append(walk)


def _follows(walk: _Walk, other: _Walk) -> bool:
    """Whether nine in ten of its points lie on the other, and at its times if both have them."""
    if walk.file == other.file:  # Then only a walk at the very same time is a second handset's.
        middle = walk.seconds[len(walk.seconds) // 2]
        if not other.seconds[0] < middle < other.seconds[-1]:
            return False
    some = np.unique(np.linspace(0, len(walk.rows) - 1, SAMPLES).astype(np.int64))
    near = other.tree.query_ball_point(walk.places[some], SAME_WAY)
    lags = (other.seconds[found] - at for found, at in zip(near, walk.seconds[some], strict=True))
    return bool(np.mean([not (abs(lag) > SAME_TIME).all() for lag in lags]) >= 0.9)


def date_lines(track: DatedPoints, records: list[DatedPoints], ruler: Ruler) -> int:
    """A line of several days has no times, so give each of its points a day. Gives their count.

    That is the day of its patrol's waypoint nearest to the end of its step. With no such waypoints
    it follows from an even pace.
    """
    from scipy.spatial import KDTree

    table = track.table
    if "last_day" not in table:
        return 0
    long = table[table["last_day"] > table["day"]].groupby("line")
    waypoints = [
        (dict(zip(one.paths, itertools.count())), one.table, one.table.groupby("path").indices)
        for one in records
        if not one.is_track
    ]
    days = table["day"].copy()
    for _, line in long:
        xy = line[["x", "y"]].to_numpy()
        first, last, path = line[["day", "last_day", "path"]].iloc[0]
        name = track.paths[path] or None
        own = [rows.iloc[at.get(paths.get(name), [])] for paths, rows, at in waypoints]  # type: ignore[arg-type]
        dated = pd.concat([line[:0], *own]).query(f"{first} <= day <= {last}")
        if dated["day"].nunique() > 1:
            # A camp has a waypoint on two days. The step that leads to it is of the earlier day.
            dated = dated.sort_values("day").drop_duplicates(["x", "y"])
            tree = KDTree(ruler.metres(xy[:1], dated[["x", "y"]].to_numpy()))
            _, nearest = tree.query(ruler.metres(xy[:1], np.vstack([xy[1:], xy[-1:]])))
            days[line.index] = dated["day"].to_numpy()[nearest]
        else:
            km = np.append(ruler.kilometres(xy[:-1], xy[1:]), 0)
            km = km.cumsum() - km / 2
            days[line.index] = first + (km / (km[-1] + 1e-9) * (last - first + 1)).astype(np.int64)
    track.table = table.assign(day=days)
    return long.ngroups


def on_a_track(waypoints: pd.DataFrame, walked: pd.Index, days_before: int) -> Bools:
    """Whether most of each patrol's day lies in cells that a track crossed at about that time.

    Tracks seldom name their patrol. A day either way allows for a clock that names no zone.
    """
    day, location = waypoints["day"], waypoints["location"]
    crossed = np.zeros(len(waypoints), np.bool_)
    for shift in range(-days_before, 2):
        crossed |= walked.get_indexer(pd.MultiIndex.from_arrays([day + shift, location])) >= 0
    shares = pd.Series(crossed, waypoints.index).groupby([waypoints["path"], day]).transform("mean")
    return np.asarray(shares > 0.5)
