import numpy as np
import pytest
from scipy.spatial import distance_matrix

from rankedpatrol.analyst.survey.estimation.bells import MAX_BELLS, Bell, bells
from rankedpatrol_env.geography import planar


def matrix(bell, n):
    return np.array([bell.sums(row) for row in np.eye(n)])


@pytest.mark.parametrize("width", [30, 200, 5000])
def test_a_bell_is_the_gaussian_kernel(width):
    places = np.random.default_rng(0).uniform(0, 1000, (80, 2)) + np.array([5e5, 9e6])
    exact = np.exp(-(distance_matrix(places, places) ** 2) / (2 * width**2))
    assert matrix(Bell(places, width), 80) == pytest.approx(exact, abs=0.02)


def test_a_location_with_no_place_has_no_neighbour():
    places = np.array([[0, 0], [np.nan, np.nan], [np.nan, np.nan], [0, 0]])
    expected = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 1]]
    assert matrix(Bell(places, 9), 4) == pytest.approx(np.array(expected))


def test_the_widths_double_from_one_cell_to_a_third_of_the_park_whatever_a_typo_says():
    places = 1000 * planar.grid(400)
    for given in (places, np.vstack([places, [9e9, 0]])):
        assert [bell.width for bell in bells(given)] == pytest.approx([700, 1400, 2800, 5600])


def test_close_pairs_of_locations_do_not_make_endless_bells():
    places = 1000 * planar.grid(25)
    assert len(bells(np.vstack([places, places + 1e-6]))) == MAX_BELLS


@pytest.mark.parametrize("places", [None, np.zeros((9, 2)), np.eye(2)])
def test_too_few_places_have_no_bell(places):
    assert bells(places) == []
