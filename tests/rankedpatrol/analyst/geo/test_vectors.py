import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely

from rankedpatrol import import_park
from rankedpatrol.analyst.geo import projections
from tests.rankedpatrol.analyst.geo.maps import UTM, block, geojson, kml, kml_line, write_layer
from tests.rankedpatrol.analyst.patrols.records import (
    CORNER,
    ROUTE,
    SURVEY,
    in_degrees,
    layer,
    totals,
)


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


BOX = shapely.box(30, -2, 30.05, -1.95)


def n_cells(boundary):
    return import_park(block(30, -2), "ox", cell_size="0.01deg", boundary=boundary).park.n_locations


@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.gpkg", "a.kml"])
@pytest.mark.parametrize("folder", ["!GIS", "old;new"])
def test_any_character_may_stand_in_a_path(tmp_path, name, folder):
    (tmp_path / "plain").mkdir()
    write_layer(tmp_path / "plain" / name, BOX, "OGC:CRS84")
    assert n_cells(Path("plain").rename(folder) / name) == 25


def test_zips(tmp_path):
    pyogrio.raw.write(
        "p.shp", shapely.to_wkb([BOX]), [], [], crs="EPSG:4326", geometry_type="Polygon"
    )
    with zipfile.ZipFile("inner.zip", "w") as inner:
        for part in tmp_path.glob("p.*"):
            inner.writestr(f"gis\\{part.name}", part.read_bytes())
    assert n_cells("inner.zip") == 25
    with zipfile.ZipFile("outer.zip", "w") as outer:
        outer.write("inner.zip")
    with pytest.raises(ValueError, match=r"holds 'inner\.zip'\. Unpack it"):
        n_cells("outer.zip")


def test_a_scanned_map_is_no_part_of_a_boundary():
    ring = f"<LinearRing>{kml_line(BOX.exterior.coords)}</LinearRing>"
    ring = f"<outerBoundaryIs>{ring}</outerBoundaryIs>"
    edges = "<north>-1.9</north><south>-2.1</south><east>30.1</east><west>29.9</west>"
    overlay = f'<GroundOverlay id="scan"><LatLonBox>{edges}</LatLonBox></GroundOverlay>'
    assert (
        n_cells(kml("a.kml", f"{overlay}<Placemark><Polygon>{ring}</Polygon></Placemark>{overlay}"))
        == 25
    )
    with zipfile.ZipFile("a.kmz", "w") as archive:
        archive.write("a.kml", "doc.kml")
    assert n_cells("a.kmz") == 25


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.shp", b"\0\0\x27\x0a", r"\.shx file is missing"),
        ("a.gpkg", b"SQLite format 3\0", "not a GeoPackage. Export it again"),
        ("a.kml", b"<kml><Document>", "not a KML file"),
        ("a.geojson", b'{\n"type": ', "not valid JSON, at line 2"),
        ("a.json", b'{"rows": []}', "JSON, but not GeoJSON"),
        ("a.zip", b"PK\x03\x04", "damaged zip"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_in_our_words(name, content, cause):
    Path(name).write_bytes(content)
    with pytest.raises(ValueError, match=cause) as error:
        n_cells(name)
    assert "vsi" not in str(error.value)


@pytest.mark.parametrize(
    ("word", "encoding"), [("Piège", "cp1252"), ("Piège", "utf-16"), ("Петля", "cp1251")]
)
def test_geojson_in_another_encoding(word, encoding):
    degrees, day = in_degrees(ROUTE), {"date": "2025-01-06"}
    features = (shapely.LineString(degrees), day), (shapely.Point(degrees[1]), day | {"type": word})
    assert totals(geojson("a.geojson", *features, encoding=encoding), find=word) == (3, 1)


def test_a_zipped_geodatabase():
    how = {"driver": "OpenFileGDB", "crs": "EPSG:4326", "geometry_type": "Polygon"}
    pyogrio.raw.write("d.gdb", shapely.to_wkb([BOX]), [], [], **how)
    assert n_cells(shutil.make_archive("d.gdb", "zip", ".", "d.gdb")) == 25


def test_a_ring_that_was_left_open_is_closed():
    shape = {"type": "Polygon", "coordinates": [list(BOX.exterior.coords)[:-1]]}
    Path("a.geojson").write_text(json.dumps(shape))
    assert n_cells("a.geojson") == 25
