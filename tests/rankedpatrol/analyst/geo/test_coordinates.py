import numpy as np
import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import CASES, saved


def test_a_kobo_export(read):
    header = "location,_location_latitude,_location_longitude,_location_altitude,animal\n"
    imported = read(header + "-5 20 300 4,-5,20,300,ox\n-5.1 20 310 4,-5.1,20,310,ox\n")
    assert imported.park.coordinates.tolist() == [[20, -5.1], [20, -5]]
    assert imported.park.coordinate_unit == "degrees"


@pytest.mark.parametrize(
    ("good", "bad"),
    [("20.00{},-5", "0,0"), ("20.00{},-5", "1E-10,1E-10"), ("20.00{},-5", "-999,-999"),
     ("50000{},9000000", "0,0"), ("20.00{},-5", "20,"), ("20.00{},-5", "25,-5")],
)  # fmt: skip
def test_a_bad_point_moves_no_location_and_its_row_is_named(read, good, bad):
    clean = "site,lon,lat,species\n" + "".join(
        f"{'ab'[k % 2]},{good.format(k)},ox\n" for k in range(6)
    )
    imported = read(f"{clean}a,{bad},ox\n")
    assert imported.park.coordinates.tolist() == read(clean).park.coordinates.tolist()
    assert imported.totals == {"ox": 7}
    assert "row 8" in " ".join(imported.cautions)


def test_the_corner_of_a_plots_own_grid_is_a_place(read):
    text = "x,y,ox\n0,0,1\n0,500,1\n500,0,1\n"
    assert read(text).park.n_locations == 3


def test_longitudes_are_angles(read):
    imported = read("site,lon,lat,ox\na,179.999,-16,1\na,-179.997,-16,1\nb,179.99,-16,1\n")
    assert imported.park.coordinates[0] == pytest.approx([-179.999, -16])
    assert not any("far" in caution or "mean" in caution for caution in imported.cautions)


def test_the_stations_with_no_fix(read):
    imported = import_park(CASES / "no-fix-zero-coordinates/survey.csv", "pangolin")
    assert imported.park.coordinates[0] == pytest.approx([20.001, -5.002])
    cells = import_park(CASES / "no-fix-zero-coordinates/survey2.csv", "pangolin", cell_size="1km")
    assert np.ptp(cells.park.coordinates, axis=0).max() < 0.1
    assert cells.skipped["row"].tolist() == [20]


@pytest.mark.parametrize("point", ["-999,34.1", "0,34.1", "-2.1,0"])
def test_a_placeholder_in_one_coordinate_moves_nothing(point):
    table = saved(f"site,lion,lat,lon;A,1,-2.1,34.1;A,1,{point};B,1,-2.2,34.2")
    assert import_park(table, "lion").park.coordinates[0].tolist() == [34.1, -2.1]
