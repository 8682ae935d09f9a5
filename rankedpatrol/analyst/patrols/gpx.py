"""Patrol records as GPX files."""

import array
import io
import math
from collections.abc import Callable
from typing import IO

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.point_tables import TableReader
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.patrols.stamps import Stamps
from rankedpatrol.analyst.tables import decoding, names
from rankedpatrol.analyst.tables.reader import Reader, naming
from rankedpatrol.analyst.tables.sheet import NONE
from rankedpatrol.analyst.tables.xml_stream import Attributes, walk
from rankedpatrol.analyst.wording import option

PART = 100_000
WAYPOINT = {"lon": "longitude", "lat": "latitude", "time": "date", "type": "type", "sym": "symbol",
            "name": "label", "desc": "detail", "cmt": "text"}  # fmt: skip


def read_gpx(
    file: IO[bytes], name: str, reader: Reader, tables: TableReader, tell: Callable[[float], None]
) -> list[DatedPoints]:
    """Its track segments, and its waypoints as events. A route is only a plan, and is ignored."""
    with naming(name):
        if not decoding.is_utf8(file):
            data, note = decoding.as_utf8(file.read(), reader.encoding, tables.selection.find)
            file = io.BytesIO(data)
            if note:
                reader.findings.caution(f"{name}: {note}")
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        stamps = Stamps(name, tables.date_order, from_a_device=True)
        scan = _GpxScan(stamps, lambda: tell(file.tell() / size))
        walk(file, scan.start, scan.end, "utf-8")
    scan.flush()
    found = [_tracks(scan, name, tables)] if scan.parts else []
    if scan.waypoints:
        rows = pd.DataFrame(scan.waypoints, range(1, len(scan.waypoints) + 1), list(WAYPOINT))
        sheet = reader.of_features(f"the waypoints of {name}", rows.rename(columns=WAYPOINT))
        sheet.chosen = {"patrol": NONE}
        found.append(tables.read([sheet], from_gpx=True))
    if any((one.table["offset"].isna() & one.table["second"].notna()).any() for one in found):
        reader.findings.caution(
            f"{name}: GPX should be in UTC, but these times name no zone, so they are taken as "
            "the park's."
        )
    return found


def _tracks(scan: "_GpxScan", name: str, tables: TableReader) -> DatedPoints:
    frame = tables.frame
    if frame.crs is None:
        raise ValueError(
            f"{name} is in degrees, and the park is in metres. Name the park's projection, as in "
            f"{option('crs', 'EPSG:32736')}"
        )
    table = pd.concat(scan.parts, ignore_index=True).assign(find=False, wanted=True)
    scan.stamps.decode(table)
    table[["x", "y"]] = frame.placed(table[["x", "y"]].to_numpy(), projections.DEGREES)
    frame.findings.notes.append(
        f"{name}: {len(table):,} points in {len(scan.names):,} track segments."
    )
    if tables.selection.where:
        frame.findings.caution(
            f"{name}: {option('where')} cannot tell how a GPX track was travelled. It removes one "
            "only if the track is named after a patrol that it removes."
        )
    return DatedPoints(name, table, scan.names, is_track=True)


def _degrees(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return math.nan


class _GpxScan:
    def __init__(self, stamps: Stamps, tell: Callable[[], None]) -> None:
        self.stamps, self._tell = stamps, tell
        self.names: list[str] = []  # For each segment, its track's.
        self._track: Attributes = {}
        self.parts: list[pd.DataFrame] = []
        self.waypoints: list[Attributes] = []
        self._point: Attributes = {}
        self._in_link = False  # A link to a photo has a type of its own, such as image/jpeg.
        self._numbers, self._times = array.array("d"), list[str]()

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("trkpt", "wpt"):
            self._point = attributes
        elif tag == "link":
            self._in_link = True
        elif tag == "trk":
            self._point = self._track = {}
        elif tag == "trkseg":
            self.names.append(names.key(self._track.get("name", "")))

    def end(self, tag: str, text: str) -> None:
        point = self._point
        if tag == "trkpt":
            self._numbers.extend(
                (_degrees(point.get("lon")), _degrees(point.get("lat")), len(self.names) - 1)
            )
            self._times.append(point.get("time", "").strip())
            self._point = {}
            if len(self._times) == PART:
                self.flush()
        elif tag == "wpt":
            self.waypoints.append(point)
            self._point = {}
        elif tag == "link":
            self._in_link = False
        elif not self._in_link:
            point.setdefault(tag, text)

    def flush(self) -> None:
        if self._times:
            x, y, path = np.array(self._numbers).reshape(-1, 3).T
            day, second, offset = self.stamps.split(self._times)
            part = pd.DataFrame({"x": x, "y": y, "day": day, "second": second})
            self.parts.append(
                part.assign(offset=offset.astype(np.float32), path=path.astype(np.int32))
            )
            self._numbers, self._times = array.array("d"), []
            self._tell()
