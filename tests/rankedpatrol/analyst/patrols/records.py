"""A park of 10 by 5 km, and patrol records in it as tables, GPX files and map layers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from rankedpatrol import import_log, import_park
from rankedpatrol.analyst.geo import projections
from tests.rankedpatrol.analyst.geo.maps import UTM

CORNER = np.array([500_000, 9_000_000])
SURVEY = pd.DataFrame(
    [(*(CORNER + 500 + np.multiply(cell, 1000)), 1) for cell in np.ndindex(10, 5)],
    columns=["easting", "northing", "ox"],
)
PARK = import_park(SURVEY, "ox", cell_size="1km", crs=UTM).park
ROUTE = [(500 + 500 * k, 500) for k in range(7)]  # 3 km.


def table(points, times=None, day="2025-01-06", **columns):
    """Waypoints in metres from the park's corner, by default ten minutes apart."""
    x, y = (CORNER + points).T
    times = times or [f"{8 + k // 6}:{k % 6}0" for k in range(len(points))]
    own = {"Patrol ID": "P1", "Waypoint Date": day, "Waypoint Time": times, "X": x, "Y": y}
    return pd.DataFrame(own | {"Category": "Position"} | columns)


def in_degrees(points):
    return projections.transformed(CORNER + np.array(points, float), UTM, projections.DEGREES)


def gpx_of(path, degrees, times, name="Day 1", more=""):
    """A time is text, or else a time stamp in UTC."""
    stamps = [time if isinstance(time, str) else f"{time.isoformat()}Z" for time in times]
    fixes = "".join(
        f'<trkpt lon="{x}" lat="{y}"><time>{t}</time></trkpt>'
        for (x, y), t in zip(degrees, stamps, strict=True)
    )
    text = f"<gpx>{more}<trk><name>{name}</name><trkseg>{fixes}</trkseg></trk></gpx>"
    Path(path).write_text(text, encoding="utf-8")
    return path


def gpx(path, points, seconds=600, start="2025-01-06 06:00", **options):
    times = pd.date_range(start, periods=len(points), freq=f"{seconds}s")
    return gpx_of(path, in_degrees(points), times, **options)


def layer(path, lines, **columns):
    shapes = shapely.to_wkb([shapely.LineString(CORNER + line) for line in lines])
    values = [np.array(column, object) for column in columns.values()]
    pyogrio.raw.write(path, shapes, values, list(columns), crs=UTM, geometry_type="LineString")
    return path


def totals(*files, find="Snare", **options):
    log = import_log(PARK, files, find=find, **options).table
    return pytest.approx(log["effort"].sum(), abs=0.01), log["snares"].sum()
