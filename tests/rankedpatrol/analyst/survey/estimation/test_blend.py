import numpy as np
import pytest
from scipy.spatial import distance_matrix

from rankedpatrol.analyst.survey.estimation import blend, habitat
from rankedpatrol.analyst.survey.estimation.bells import bells
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut
from rankedpatrol_env.geography import planar

N = 400
PLACES = planar.grid(N)
BELLS = bells(PLACES)
RANGE = np.exp(-((PLACES - [6, 8]) ** 2).sum(axis=1) / 18)


def surveyed(intensity, sightings, seed=0):
    rng = np.random.default_rng(seed)
    return HeldOut.of_totals(rng.multinomial(sightings, intensity / intensity.sum()) * 1.0)


def error(animals, intensity):
    return abs(animals / animals.sum() - intensity / intensity.sum()).sum() / 2


def test_the_estimate_and_each_held_out_chance_are_those_of_brute_force():
    rng = np.random.default_rng(0)
    location, herd = rng.choice(60, 40), rng.integers(1, 4, 40) * 1.0
    seen = HeldOut.of_rows(location, herd, N)
    chosen = blend.best(seen, BELLS)
    kernels = [np.exp(-(distance_matrix(PLACES, PLACES) ** 2) / (2 * b.width**2)) for b in BELLS]

    def shares(counts):
        maps = [counts, *(k @ (counts / k.sum(axis=0)) for k in kernels), np.ones(N)]
        return chosen.proportions @ [one / one.sum() for one in maps]

    assert chosen.animals == pytest.approx(herd.sum() * shares(seen.counts), rel=0.05, abs=1e-3)
    pairs = zip(seen.location, seen.size, strict=True)
    left_out = [shares(seen.counts - size * np.eye(N)[i])[i] for i, size in pairs]
    assert chosen.chances == pytest.approx(left_out, rel=0.05)


def test_a_thin_survey_of_a_smooth_range_is_brought_near_the_truth():
    seen = surveyed(RANGE, 40)
    chosen = blend.best(seen, BELLS)
    assert error(chosen.animals, RANGE) < 0.5 * error(seen.counts, RANGE)
    assert chosen.clearly_beats_raw_counts()


def test_a_full_survey_of_a_patchy_map_stays_near_its_counts():
    patchy = np.random.default_rng(1).lognormal(0, 2, N)
    chosen = blend.best(surveyed(patchy, 20_000), BELLS)
    assert chosen.moved < 0.02
    assert not chosen.clearly_beats_raw_counts()


def test_counts_that_are_even_already_are_not_called_noisy():
    assert not blend.best(HeldOut.of_totals(np.ones(N)), BELLS).clearly_beats_raw_counts()


def test_features_are_used_where_they_help_and_not_elsewhere():
    features = np.random.default_rng(2).standard_normal((N, 5))
    covariates, suited = habitat.covariates(features), RANGE * np.exp(1.5 * features[:, 0])
    seen = surveyed(suited, 80)
    guided = blend.best(seen, BELLS, covariates)
    assert guided.uses_habitat
    assert guided.animals.sum() == pytest.approx(80)
    assert error(guided.animals, suited) < 0.7 * error(blend.best(seen, BELLS).animals, suited)
    for seed in range(10):
        assert not blend.best(surveyed(RANGE, 80, seed), BELLS, covariates).uses_habitat


@pytest.mark.parametrize("herds", [[1], [40], [1, 1e12], [1e-9, 1e-9]])
def test_any_few_sightings_give_a_density_that_keeps_the_animals(herds):
    seen = HeldOut.of_rows(np.arange(len(herds)), np.array(herds, float), N)
    chosen = blend.best(seen, BELLS, habitat.covariates(PLACES))
    assert chosen.animals.sum() == pytest.approx(sum(herds))
    assert chosen.animals.min() > 0
    assert not chosen.clearly_beats_raw_counts()
