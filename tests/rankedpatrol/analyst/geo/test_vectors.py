import zipfile

import numpy as np
import shapely

from rankedpatrol import import_park
from rankedpatrol.analyst.geo import projections
from tests.rankedpatrol.analyst.geo.maps import UTM
from tests.rankedpatrol.analyst.patrols.records import CORNER, ROUTE, SURVEY, layer, totals


def test_a_zipped_folder_with_a_shapefile(tmp_path):
    layer(tmp_path / "t.shp", [ROUTE], Date=["2025-01-06"])
    with zipfile.ZipFile(tmp_path / "tracks.zip", "w") as archive:
        for part in tmp_path.glob("t.*"):
            archive.write(part, f"2025 tracks/{part.name}")
    assert totals(tmp_path / "tracks.zip") == (3, 0)


def test_a_boundary_needs_no_readable_attributes(tmp_path):
    ring = projections.transformed(
        CORNER + np.array([(9.0, 9), (1990, 9), (1990, 990)]), UTM, projections.DEGREES
    )
    shape = shapely.to_geojson(shapely.Polygon(ring))
    text = f'{{"type": "Feature", "properties": {{"nom": "Réserve"}}, "geometry": {shape}}}'
    (tmp_path / "b.geojson").write_bytes(text.encode("cp1252"))
    park = import_park(SURVEY, "ox", cell_size="1km", crs=UTM, boundary=tmp_path / "b.geojson").park
    assert park.n_locations == 2
