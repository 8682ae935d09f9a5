import numpy as np
import pytest

from rankedpatrol.analyst.survey.estimation import habitat
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut

RNG = np.random.default_rng(0)
FEATURES = RNG.uniform(0, [1, 5000], (300, 2))
TRUTH = np.exp(3 * FEATURES[:, 0]) / np.exp(3 * FEATURES[:, 0]).sum()
Z = habitat.covariates(FEATURES)


def test_many_sightings_give_the_true_shares():
    seen = HeldOut.of_totals(np.round(1e6 * TRUTH))
    assert habitat.fitted(seen, Z).shares == pytest.approx(TRUTH, rel=0.01)


def test_one_newton_step_stands_for_a_fit_without_the_sighting(monkeypatch):
    monkeypatch.setattr(habitat, "VARIANCES", (1.6,))
    counts = np.random.default_rng(1).multinomial(30, TRUTH) * 1.0
    seen = HeldOut.of_totals(counts)
    fit = habitat.fitted(seen, Z)
    refitted = [
        habitat.fitted(HeldOut.of_totals(counts - np.eye(300)[i]), Z).shares[i]
        for i in seen.location
    ]
    fall = np.log(refitted / fit.shares[seen.location])
    assert np.log(fit.without) == pytest.approx(fall, rel=0.25)


def test_features_that_never_vary_are_no_covariates():
    assert habitat.covariates(np.array([[1.0, np.nan], [1, 2]])) is None
