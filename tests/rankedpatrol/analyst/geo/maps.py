"""Small map files, and a survey to lay on them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import shapely

UTM = "EPSG:32736"
TO_DEGREES = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True)
THREE_POINTS = pd.DataFrame(
    {"easting": [500_500, 502_500, 509_000], "northing": 9_000_500, "ox": [1, 2, 4]}
)
AREA = shapely.box(500_000, 9_000_000, 503_000, 9_002_000)


def write_layer(path, shape, crs=UTM):
    if crs == "EPSG:4326":
        shape = shapely.transform(shape, TO_DEGREES.transform, interleaved=False)
    driver = "KML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        path, shapely.to_wkb([shape]), [], [], driver=driver, crs=crs, geometry_type=shape.geom_type
    )
    return path


def geojson(path, *features, encoding="utf-8"):
    """Each feature is a shape, or a shape and its attributes."""
    pairs = (one if isinstance(one, tuple) else (one, {}) for one in features)
    listed = [
        {"type": "Feature", "properties": own, "geometry": shape.__geo_interface__}
        for shape, own in pairs
    ]
    text = json.dumps({"type": "FeatureCollection", "features": listed}, ensure_ascii=False)
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_bytes(text.encode(encoding))
    return path


def block(west, south):
    """A survey at the middles of 5 by 5 cells of 0.01 degrees."""
    points = np.add(list(np.ndindex(5, 5)), 0.5) / 100 + (west, south)
    return pd.DataFrame({"lon": (points[:, 0] + 180) % 360 - 180, "lat": points[:, 1], "ox": 1})


def projected(survey, crs):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(survey.lon, survey.lat)
    return pd.DataFrame({"x": x, "y": y, "ox": 1})


def kml(path, body):
    spaces = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    Path(path).write_text(f"<kml {spaces}><Document>{body}</Document></kml>", encoding="utf-8")
    return path


def kml_line(degrees):
    return f"<coordinates>{' '.join(f'{x},{y}' for x, y in degrees)}</coordinates>"
