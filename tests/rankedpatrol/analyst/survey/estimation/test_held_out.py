import numpy as np
import pytest

from rankedpatrol.analyst.survey.estimation.held_out import HeldOut


def test_a_herd_counts_for_its_animals_but_is_no_more_evidence():
    seen = HeldOut.of_rows(np.array([0, 0, 2]), np.array([1.0, 1, 8]), 3)
    assert seen.counts.tolist() == [2, 0, 8]
    assert seen.weight[1] == pytest.approx(8 * seen.weight[0])
    assert seen.times @ seen.weight == pytest.approx(10**2 / (1 + 1 + 64))


def test_totals_are_sightings_of_one_animal_each():
    seen = HeldOut.of_totals(np.array([2.0, 0, 1]))
    assert seen.score(np.array([0.5, 0.1])) == pytest.approx(np.log(0.5 * 0.5 * 0.1))
