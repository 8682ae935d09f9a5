"""Small map files, and a survey to lay on them."""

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
