"""Patrol records as GPX files."""

import array
import dataclasses
from collections.abc import Callable
from typing import IO

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.point_tables import ROLES, TableReader
from rankedpatrol.analyst.patrols.points import Clock, DatedPoints
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.reader import Reader, naming
from rankedpatrol.analyst.tables.xml_stream import Attributes, walk
from rankedpatrol.analyst.wording import option

PART = 100_000
WAYPOINT = {"lon": "longitude", "lat": "latitude", "time": "date", "type": "type", "sym": "symbol",
            "name": "label", "desc": "detail", "cmt": "text"}  # fmt: skip


def read_gpx(
    file: IO[bytes], name: str, reader: Reader, tables: TableReader, tell: Callable[[], None]
) -> list[DatedPoints]:
    """Its track segments, and its waypoints as events. A route is only a plan, and is ignored."""
    scan = _GpxScan(Clock(name, None), tell)
    with naming(name):
        walk(file, scan.start, scan.end)
    scan.flush()
    found, frame = [], tables.frame
    if scan.parts:
        table = pd.concat(scan.parts, ignore_index=True).assign(find=False, wanted=True)
        table["day"] = scan.clock.ordinals()[table["day"]]
        if frame.crs is None:
            raise ValueError(
                f"{name} is in degrees, and the park is in metres. Name the park's projection, as "
                f"in {option('crs', 'EPSG:32736')}"
            )
        xy = table[["x", "y"]].to_numpy(copy=True)
        xy[(abs(xy) < 1e-6).all(axis=1)] = np.nan
        table[["x", "y"]] = projections.transformed(xy, projections.DEGREES, frame.crs)
        reader.findings.notes.append(
            f"{name}: {len(table):,} points in {len(scan.names):,} track segments."
        )
        found.append(DatedPoints(name, table, scan.names, is_track=True))
        if tables.selection.where:
            reader.findings.caution(
                f"{name}: {option('where')} cannot tell how a GPX track was travelled. It removes "
                "one only if the track is named after a patrol that it removes."
            )
    if scan.waypoints:
        rows = pd.DataFrame(scan.waypoints, columns=list(WAYPOINT)).rename(columns=WAYPOINT)
        sheet = reader.read(rows, ROLES, {"patrol": "none"}, [])
        found.append(tables.read([dataclasses.replace(sheet, name=f"the waypoints of {name}")]))
    if not found:
        raise ValueError(f"{name} holds no track and no waypoint")
    return found


class _GpxScan:
    def __init__(self, clock: Clock, tell: Callable[[], None]) -> None:
        self.clock, self._tell = clock, tell
        self.names: list[str] = []  # For each segment, its track's.
        self._track: Attributes = {}
        self.parts: list[pd.DataFrame] = []
        self.waypoints: list[Attributes] = []
        self._point: Attributes = {}
        self._numbers, self._times = array.array("d"), list[str]()

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("trkpt", "wpt"):
            self._point = attributes
        elif tag == "trk":
            self._point = self._track = {}
        elif tag == "trkseg":
            self.names.append(names.key(self._track.get("name", "")))

    def end(self, tag: str, text: str) -> None:
        point = self._point
        if tag == "trkpt":
            self._numbers.extend(
                (
                    float(point.get("lon", "nan")),
                    float(point.get("lat", "nan")),
                    len(self.names) - 1,
                )
            )
            self._times.append(point.get("time", ""))
            self._point = {}
            if len(self._times) == PART:
                self.flush()
        elif tag == "wpt":
            self.waypoints.append(point)
            self._point = {}
        else:
            point.setdefault(tag, text)

    def flush(self) -> None:
        if self._times:
            x, y, path = np.array(self._numbers).reshape(-1, 3).T
            day, second = self.clock.split(self._times)
            self.parts.append(
                pd.DataFrame(
                    {"x": x, "y": y, "day": day, "second": second, "path": path.astype(np.int32)}
                )
            )
            self._numbers, self._times = array.array("d"), []
            self._tell()
