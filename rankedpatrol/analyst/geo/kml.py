"""Two things in a KML file that GDAL gets wrong for us: pictures, and the times along a track."""

import collections
import contextlib
import io
import re

import numpy as np

from rankedpatrol.analyst.tables.xml_stream import Attributes, walk
from rankedpatrol_env.arrays import Floats

_OVERLAY = re.compile(rb"<((?:\w+:)?(?:Ground|Photo)Overlay)\b[^>]*(?<!/)>.*?</\1\s*>", re.DOTALL)


def without_overlays(data: bytes) -> tuple[bytes, int]:
    """GDAL would give a scanned map's frame as a polygon. Also gives how many there were."""
    return _OVERLAY.subn(b"", data)


class TrackTimes:
    """The times of each `gx:Track`, looked up by its points. GDAL gives only the points."""

    def __init__(self, data: bytes) -> None:
        self._tracks: dict[bytes, collections.deque[list[str]]] = {}
        self._times: list[str] = []
        self._points: list[list[str]] = []
        if b"Track" in data:
            walk(io.BytesIO(data), self._start, self._end)

    def take(self, xy: Floats) -> list[str] | None:
        """The time of each point of a line. Equal tracks are given in the file's order."""
        waiting = self._tracks.get(xy.round(7).tobytes())
        return waiting.popleft() if waiting else None

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "Track":
            self._times, self._points = [], []

    def _end(self, tag: str, text: str) -> None:
        if tag == "when":
            self._times.append(text.strip())
        elif tag == "coord":
            self._points.append(text.replace(",", " ").split()[:2])
        elif tag == "Track" and len(self._times) == len(self._points):
            with contextlib.suppress(ValueError):  # It is then read as a line with no times.
                key = np.array(self._points, np.float64).round(7).tobytes()
                self._tracks.setdefault(key, collections.deque()).append(list(self._times))
