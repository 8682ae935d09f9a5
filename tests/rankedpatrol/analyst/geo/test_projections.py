import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import AREA, THREE_POINTS, UTM, write_layer


def test_without_the_extra_tables_work_and_maps_say_what_to_install(tmp_path, monkeypatch):
    boundary = write_layer(tmp_path / "park.shp", AREA)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert import_park(THREE_POINTS, "ox", cell_size="1km", smooth=500).park.n_locations == 3
    for more in ({"boundary": boundary}, {"layers": [boundary]}, {"crs": UTM}):
        with pytest.raises(ImportError, match=r"pip install \"\.\[gis\]\""):
            import_park(THREE_POINTS, "ox", cell_size="1km", **more)
