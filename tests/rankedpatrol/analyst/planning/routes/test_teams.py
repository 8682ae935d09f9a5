import numpy as np
import pytest

from rankedpatrol_env import Park
from rankedpatrol_env.geography.grid import Grid
from tests.rankedpatrol.analyst.helpers import gridded, told, walked, warnings_of


def km_between(points, unit):
    if unit == "metres":
        return np.hypot(*np.diff(points, axis=0).T) / 1000
    lon, lat = np.radians(points).T
    east = np.cos(lat[1:]) * np.cos(lat[:-1]) * np.sin(np.diff(lon) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(np.sin(np.diff(lat) / 2) ** 2 + east))


@pytest.mark.parametrize(
    ("grid", "middle", "step"),
    [
        (Grid(250, "metres", "metres"), (500_000, 9_000_000), 0.25),
        (Grid(5000, "metres", "metres"), (500_000, 9_000_000), 5),
        (Grid(0.01, "degrees", "degrees"), (25.3, 61.2), 1.11195),
        (Grid(1000, "metres", "degrees"), (101.3, 25), 1),  # Where two bands of latitude meet.
        (Grid(500, "metres", "degrees"), (180, -16.8), 0.5),
    ],
)
def test_walks_can_be_walked_on_any_grid(grid, middle, step):
    rng = np.random.default_rng(0)
    cells = np.unique(grid.cells(middle + rng.uniform(-5, 5, (3000, 2)) * grid.height), axis=0)
    cells = cells[rng.random(len(cells)) < 0.9]  # Holes.
    centres, names = grid.centres(cells), grid.names(cells)
    park = Park(
        np.ones((1, len(cells))),
        np.outer(rng.random(len(cells)), [0, 0.8, 1]),
        [0, step, 2 * step],
        locations=names,
        coordinates=centres,
        coordinate_unit=grid.over,
        grid=grid,
    )
    homes, closed = np.split(rng.choice(len(cells), 14, replace=False), [4])
    places = centres[homes] + rng.uniform(-0.2, 0.2, (4, 2)) * grid.sides(cells[homes])
    lengths = step * np.array([8, 11, 12.6, 20])
    posts = zip(places, [2] * 4, lengths, strict=True)
    result = walked(park, *posts, closed=[names[i] for i in closed])

    assert result.routes["location"].nunique() > 25
    assert result.table["effort"].sum() == pytest.approx(2 * (8 + 11 + 12 + 20) * step)
    for (post, _), walk in result.routes.groupby(["post", "walk"]):
        points, k = walk.iloc[:, 4:6].to_numpy(), int(post[1])
        passed = [names.index(name) for name in walk["location"]]
        assert points[[0, -1]] == pytest.approx(places[[k, k]], abs=1e-6)
        assert km_between(points, grid.over).sum() + walk["search_km"].sum() <= 1.002 * lengths[k]
        assert km_between(centres[passed], grid.over).max() < 1.13 * step
        assert not set(passed) & set(closed)
        assert grid.names(grid.cells(points)) == walk["location"].tolist()


def test_a_post_off_its_cells_middle_reaches_less_far_the_other_way():
    park, at = gridded("9aHb5")
    assert at["9"] in set(walked(park, ((502_500, 9_000_500), 1, 4)).routes["location"])
    routes = walked(park, ((502_900, 9_000_500), 1, 4)).routes
    assert routes["location"].tolist() == [at[sign] for sign in "Hb5bH"]
    assert routes["travel_km"].tolist() == [0, 0.6, 1, 1, 0.6]
    assert routes["search_km"].tolist() == [0, 0, 0, 0, 0.8]


def test_the_km_that_each_cell_gets_on_the_ground_are_its_effort():
    """The post is 400 m west of its cell's middle, so the way east and back is 2.8 km."""
    park, _ = gridded("H9")
    result = walked(park, ((500_100, 9_000_500), 1, 5))
    searched = result.routes.groupby("location")["search_km"].sum()
    assert searched.add([2 * 0.9, 2 * 0.5]).tolist() == pytest.approx([2, 3])
    assert result.table["effort"].tolist() == [2, 3]


def test_a_post_outside_joins_at_the_nearest_cell_and_pays_for_the_way():
    park, at = gridded("Ja9")
    result = walked(park, ((499_000, 9_000_500), 1, 8.5))
    routes = result.routes
    assert routes["x"].tolist() == [499_000 + m for m in (0, 1500, 2500, 3500, 3500, 2500, 1500, 0)]
    assert routes["effort"].tolist() == [0, 0, 1, 1, 1, 1, 1, 0]
    assert f"joins it at {at['J']}, 1.5 km away, so 3 km come off" in warnings_of(result)
    assert "0.5 km left over" in told(result)


def test_a_post_that_is_shut_in_searches_its_own_cell():
    park, at = gridded("HX9")
    result = walked(park, (at["H"], 1, 5), closed=[at["X"]])
    assert result.table["effort"].tolist() == [5, 0, 0]
    assert "cannot leave its own cell" in warnings_of(result)


@pytest.mark.parametrize(
    ("place", "km", "cause"),
    [
        ((500_500, 9_000_500), 0.9, "too short for one step: a cell is 1 km across"),
        ((500_500, 9_000_500), -3, "too short for one step"),
        ((496_500, 9_000_500), 8.9, "too far away: it is 4 km .* needs 9 km"),
        ((9_000_500, 500_500), 10, "x and y are not swapped"),
        ((500_500, 9_000_500), 10_000, "10,000 steps .* Check that they are km"),
        ((502_500, 9_000_500), 6, "is in 1km_E502N9000, which is closed"),
        ((504_000, 9_000_500), 6, "joins the park in 1km_E502N9000, which is closed"),
    ],
)
def test_a_walk_that_cannot_be_made_is_refused(place, km, cause):
    park, at = gridded("H9X")
    with pytest.raises(ValueError, match=f"the post 'P0' .*{cause}"):
        walked(park, (place, 1, km), closed=[at["X"]])
