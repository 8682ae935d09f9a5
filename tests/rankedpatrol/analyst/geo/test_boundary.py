import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import AREA, THREE_POINTS, UTM, write_layer


@pytest.mark.parametrize(
    ("name", "crs", "shape"),
    [
        ("park.geojson", "EPSG:4326", AREA),
        ("park.kml", "EPSG:4326", AREA),
        ("park.shp", UTM, AREA),
        ("park.gpkg", UTM, AREA.boundary),
    ],
)
def test_a_boundary_gives_every_cell(tmp_path, name, crs, shape):
    boundary = write_layer(tmp_path / name, shape, crs)
    imported = import_park(THREE_POINTS, "ox", cell_size="1km", boundary=boundary, crs=UTM)
    assert imported.park.locations == tuple(
        f"1km_E{e}N{n}" for n in (9000, 9001) for e in (500, 501, 502)
    )
    assert imported.park.density[0] * 3 == pytest.approx([1, 0, 2, 0, 0, 0])
    assert imported.skipped["row"].tolist() == [4]
    assert (imported.park.crs, imported.park.outlines[0][0]) == (UTM, "boundary")
    if crs != UTM:
        with pytest.raises(ValueError, match="crs="):
            import_park(THREE_POINTS, "ox", cell_size="1km", boundary=boundary)
