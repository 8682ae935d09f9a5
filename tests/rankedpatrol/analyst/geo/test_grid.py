import numpy as np
import pandas as pd
import pytest
import shapely

from rankedpatrol import import_park
from rankedpatrol_env import Park
from rankedpatrol_env.geography import planar
from tests.rankedpatrol.analyst.geo.maps import block, geojson


@pytest.mark.parametrize("size", ["1km", "250", "0.01deg"])
@pytest.mark.parametrize("middle", [(34, -18), (-0.01, 0.51), (179.99, 59.99), (106.9, 12.99)])
def test_a_name_is_the_same_ground_in_every_import(size, middle):
    points = np.random.default_rng(0).uniform(-0.1, 0.1, (60, 2)) + middle
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    table = pd.DataFrame({"lon": points[:, 0], "lat": points[:, 1], "ox": 1})
    few, many = (import_park(rows, "ox", cell_size=size).park for rows in (table[:5], table))
    places = dict(zip(many.locations, many.coordinates.tolist(), strict=True))
    assert [places[name] for name in few.locations] == few.coordinates.tolist()
    assert Park.from_json(many.to_json()) == many
    if size == "1km":
        sides = many.grid.sides(many.grid.cells(many.coordinates)) * planar.METRES_PER_DEGREE
        assert sides[:, 0] * np.cos(np.radians(many.coordinates[:, 1])) == pytest.approx(
            1000, rel=0.02
        )


def test_cells_in_metres():
    points = pd.DataFrame(
        {"species": "ox", "x": [1010, 1990, 3000, None], "y": [5100, 5900, 6500, None]}
    )
    imported = import_park(points, "ox", cell_size="1km")
    assert imported.park.locations == ("1km_E1N5", "1km_E3N6")
    assert imported.park.coordinates.tolist() == [[1500, 5500], [3500, 6500]]
    assert imported.park.density[0] == pytest.approx([2 / 3, 1 / 3])
    assert imported.skipped["row"].tolist() == [5]


def test_cells_in_degrees_are_square_on_the_ground():
    # At 60° north a degree of longitude is half as long as one of latitude.
    points = pd.DataFrame({"species": "ox", "lon": [0.001, 0.017, 0.019], "lat": 60.0})
    assert import_park(points, "ox", cell_size=1000).park.density[0] == pytest.approx(
        [2 / 3, 1 / 3]
    )
    with pytest.raises(ValueError, match="coordinate_unit`"):
        import_park(points.rename(columns={"lon": "x", "lat": "y"}), "ox", cell_size=1000)


def test_a_boundary_of_too_many_cells_is_refused():
    boundary = geojson("b.geojson", shapely.box(29, -3, 30.9, -1.1))
    with pytest.raises(ValueError, match=r"about 4,4\d\d,\d\d\d cells.*larger `cell_size`"):
        import_park(block(30, -2), "ox", cell_size="100m", boundary=boundary)
