import numpy as np
import pytest

from rankedpatrol_env.geography.grid import Grid, wrapped
from rankedpatrol_env.geography.neighbours import neighbours

#  2 . 3
#  0 1 4
HOLED = np.array([(0, 0), (1, 0), (0, 1), (2, 1), (2, 0)])
MOVES = [
    [2, 1, -1, -1, 0],
    [-1, 4, -1, 0, 1],
    [-1, -1, 0, -1, 2],
    [-1, -1, 4, -1, 3],
    [3, -1, -1, 1, 4],
]


@pytest.mark.parametrize(
    "grid",
    [
        Grid(250, "metres", "metres"),
        Grid(0.01, "degrees", "degrees"),
        Grid(2000, "metres", "degrees"),
    ],
)
@pytest.mark.parametrize("corner", [(-1, -1), (700, -3000)])
def test_moves_on_a_grid_with_a_hole(grid, corner):
    assert neighbours(grid.centres(HOLED + corner), grid).tolist() == MOVES


def test_evenly_spaced_coordinates_need_no_grid():
    assert neighbours(HOLED * (0.1, 0.3) + (36.7, -2.2), None).tolist() == MOVES


@pytest.mark.parametrize(("longitude", "latitude"), [(100, 20), (-70, -45), (180, -17.3), (0, 0)])
def test_neighbours_touch_across_bands_of_latitude_and_the_date_line(longitude, latitude):
    grid, spread = Grid(1000, "metres", "degrees"), np.linspace(-0.05, 0.05, 200)
    points = np.stack(np.meshgrid(longitude + spread, latitude + spread), -1).reshape(-1, 2)
    centres = grid.centres(np.unique(grid.cells(points), axis=0))
    found = neighbours(centres, grid)
    start, move = np.nonzero(found[:, :4] >= 0)
    east, north = (centres[found[start, move]] - centres[start]).T
    km = 111.195 * np.hypot(wrapped(east) * np.cos(np.radians(latitude)), north)
    assert km.max() < 1.13
    is_inner = (abs(wrapped(centres[:, 0] - longitude)) < 0.03) & (
        abs(centres[:, 1] - latitude) < 0.03
    )
    assert (found[is_inner] >= 0).all()


@pytest.mark.parametrize(
    ("coordinates", "cause"),
    [
        (None, "no coordinates"),
        ([(0, 0), (np.nan, np.nan)], "some have none"),
        ([(0, 0), (1, 0), (2.5, 0)], "not evenly spaced"),
        ([(0, 0), (0, 0), (1, 0)], "not evenly spaced"),
        ([(0, 0), (1, 5), (7, 1), (3, 3)], "no neighbour"),
    ],
)
def test_scattered_sites_are_no_grid(coordinates, cause):
    with pytest.raises(ValueError, match=cause):
        neighbours(coordinates and np.array(coordinates, float), None)
