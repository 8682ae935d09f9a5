import dataclasses

import gymnasium as gym
import numpy as np
import pytest
from scipy import special

from agents.parts import family_prior
from rankedpatrol_env import Park, Problem
from rankedpatrol_env.families import FAMILIES
from rankedpatrol_env.families.source import ParkSource


def env_of(family, **arguments):
    return gym.make("RankedPatrol-v0", park=family, **arguments).unwrapped


def expected(family, **arguments):
    problem = env_of(family, **arguments).problem
    prior = family_prior.fit(family, problem)
    return prior.expected(prior.curves, problem)


def test_the_regression_recovers_its_coefficients():
    x = np.c_[np.random.default_rng(0).normal(size=(500, 2)), np.ones(500)]
    truth = np.array([3, -0.5, -6])
    found = family_prior.logistic_regression(x, special.expit(x @ truth))
    assert found == pytest.approx(truth, abs=0.01)


def test_a_blur_is_a_gaussian_weighted_mean_on_a_grid_that_is_not_full():
    places = np.array([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1.0]])
    values = np.array([[1], [0], [5], [2], [3.0]])
    squares = ((places[:, None] - places) ** 2).sum(axis=2)
    for width, blurred in zip(
        (1, 2, 4, 8), family_prior._blurs(values, 1000 * places, (1, 2, 4, 8)), strict=True
    ):
        weights = np.exp(-squares / (2 * width**2))
        assert blurred[:, 0] == pytest.approx(weights @ values[:, 0] / weights.sum(axis=1))


def test_where_nothing_predicts_the_risk_it_expects_the_mean_curve():
    """A synthetic curve's slopes are U(0, 1), so its mean is half the effort."""
    assert abs(expected("synthetic") - np.linspace(0, 0.5, 11)).max() < 0.015


def test_where_the_animals_give_the_risk_away_it_predicts_it():
    truth = env_of("landscape").park.detection
    assert np.corrcoef(expected("landscape")[:, -1], truth[:, -1])[0, 1] > 0.8


def test_it_is_fitted_on_training_seeds_only_and_once(monkeypatch):
    problem, seeds, draw = env_of("rare", n_locations=3).problem, [], ParkSource.draw
    monkeypatch.setattr(ParkSource, "draw", lambda s, seed: seeds.append(seed) or draw(s, seed))
    family_prior._fit_to_fixed_curves.cache_clear()
    for lam in (0.2, 0.9):
        family_prior.fit("rare", dataclasses.replace(problem, lam=lam))
    assert seeds == list(range(10_000, 10_400))


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_can_be_fitted_at_the_smallest_size(family, monkeypatch):
    monkeypatch.setattr(family_prior, "MOST_PARKS", 8)
    curves = expected(family, n_locations=1, n_groups=1, effort_levels=[0, 7])
    assert curves[0, 0] == 0 < curves[0, 1] < 1


def test_many_groups_give_no_more_inputs():
    problem = Problem.from_park(Park(np.ones((99, 4))))
    assert family_prior.inputs(problem).shape == (4, 2 * 16 + 1)


def test_the_terrains_part_of_a_map_is_found_beneath_a_broad_range():
    park, rng = env_of("field", n_locations=900).park, np.random.default_rng(0)
    features = rng.normal(size=(900, 3))
    part = features @ [[1.0], [0], [-2]]
    animals = part + np.sin(park.coordinates[:, :1] / 10_000) * 5
    assert family_prior._terrains_part(animals, features, park.coordinates) == pytest.approx(
        part, abs=0.1
    )
