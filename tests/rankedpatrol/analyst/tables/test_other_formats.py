import pytest

from rankedpatrol import import_park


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
