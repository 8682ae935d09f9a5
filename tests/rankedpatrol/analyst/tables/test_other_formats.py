import pytest
import shapely

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import geojson
from tests.rankedpatrol.analyst.helpers import counts
from tests.rankedpatrol.analyst.patrols.records import ROUTE, in_degrees, totals


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"\0\0\x27\x0a", "shapefile"),
        (b"II*\0", "GeoTIFF"),
        (b"PAR1", "Parquet"),
        (b'<?xml version="1.0"?><a/>', "XML"),
        (b'<?xml version="1.0"?>\n<gpx>', "GPX.*import_log"),
        (b'{"type": "FeatureCollection"}', "GeoJSON"),
    ],
)
def test_other_formats_are_named(tmp_path, start, kind):
    (tmp_path / "file").write_bytes(start + bytes(50))
    with pytest.raises(ValueError, match=kind):
        import_park(tmp_path / "file", "ox")


SMART_XML = '<patrol xmlns="http://www.smartconservationsoftware.org/xml/1.2/patrol" id="P1"/>'
SIGHTING = '{"type": "Feature", "properties": {"sighting": {"SMART_ObservationType": "NewPatrol"}}}'


@pytest.mark.parametrize(("name", "text"), [("p.xml", SMART_XML), ("p.json", SIGHTING)])
@pytest.mark.parametrize("zipped", [False, True])
def test_patrol_softwares_own_files_say_what_to_export(export, name, text, zipped):
    path = export({name: text}, zipped)
    for read in (totals, counts):
        with pytest.raises(ValueError, match="Patrol Observation Query"):
            read(path if zipped else path / name)


def test_other_geojson_may_have_a_sighting():
    line = shapely.LineString(in_degrees(ROUTE)), {"date": "2025-01-06", "sighting": {"n": 1}}
    assert totals(geojson("a.geojson", line)) == (3, 0)
