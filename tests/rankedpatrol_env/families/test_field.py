import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park
from rankedpatrol_env.families import field

ID = "RankedPatrolField-v0"


def drawn(family="field", seed=0, **arguments):
    return gym.make(ID, park=family, park_seed=seed, **arguments).unwrapped.park


def log_intensity(park):
    return np.log(-np.log1p(-park.detection[:, 1]))


def test_it_is_the_plain_environment_with_other_defaults():
    size = {"n_locations": 1600, "effort_levels": [0, 1, 2, 4, 8]}
    plain = gym.make("RankedPatrol-v0", park="field", budget=480, horizon=36, lam=0.8, **size)
    assert gym.make(ID).unwrapped.problem == plain.unwrapped.problem
    assert gym.make(ID).unwrapped.park == plain.unwrapped.park


def test_a_users_park_keeps_its_own_size_and_levels():
    problem = gym.make(ID, park=Park([[1, 2]], effort_levels=[0, 3])).unwrapped.problem
    assert (problem.n_locations, problem.effort_levels.tolist(), problem.horizon) == (2, [0, 3], 36)


@pytest.mark.parametrize(
    ("family", "rate"),
    [
        ("field", 0.05),
        ("field-dense", 0.14),
        ("field-sparse", 0.004),
        ("field-blind", 0.05),
        ("field-v1", 0.05),
        ("field-sparse-v1", 0.004),
    ],
)
@pytest.mark.parametrize("n", [1, 7, 1600])
def test_the_find_rate_and_the_shape_of_the_curves(family, rate, n):
    curves = drawn(family, n_locations=n).detection
    assert curves[:, 2].mean() == pytest.approx(rate, rel=1e-9)
    hazards = -np.log1p(-curves[curves[:, -1].argmin()])
    covered = 1 - np.exp(-1.2 * np.array([0, 1, 2, 4, 8]) / 8)
    assert hazards / hazards[-1] == pytest.approx(covered / covered[-1])


@pytest.mark.parametrize("length", [2, 8])
def test_a_smooth_field_has_the_stated_covariance(length):
    rng = np.random.default_rng(0)
    fields = np.array([field.smooth(rng, 100, length) for _ in range(4000)])
    row, column = np.divmod(np.arange(100), 10)
    expected = np.exp(-(row**2 + column**2) / (2 * length**2))
    assert fields[:, 0] @ fields / 4000 == pytest.approx(expected, abs=0.06)


def test_distances_by_hand():
    features = drawn(n_locations=25).features
    assert features.shape == (25, 10)
    assert features[10:15, 0].tolist() == [0.5, 1.5, 2.5, 1.5, 0.5]
    villages, waterholes = drawn().features[:, 1:3].T.reshape(2, 40, 40)
    assert abs(np.diff(villages)).max() <= 1
    assert (villages < 0.5).sum() <= 6 < (waterholes < 0.71).sum()


def test_the_parts_of_the_intensity_have_the_stated_sizes():
    seeing, blind = (
        np.array([log_intensity(drawn(family, seed)) for seed in range(20)])
        for family in ("field", "field-blind")
    )
    assert (seeing - blind).std(axis=1) == pytest.approx(1)  # The terrain's effect.
    between_neighbours = 2 * 0.4**2 + 2 * 0.6**2 * (1 - np.exp(-1 / 32))
    assert np.diff(blind.reshape(20, 40, 40)).var() == pytest.approx(between_neighbours, rel=0.03)


def test_each_group_is_drawn_to_the_snares_as_stated():
    park = drawn()
    eta = log_intensity(park)
    # Second differences leave almost nothing of the smooth part.
    rough = np.diff(np.vstack([np.log(park.density), eta / eta.std()]).reshape(5, 40, 40), 2)
    slopes = (rough[:4] * rough[4]).sum(axis=(1, 2)) / (rough[4] ** 2).sum()
    assert slopes == pytest.approx([-0.4, 0, 0.2, 0.4], abs=0.01)


@pytest.mark.parametrize(("family", "expected"), [("field", -0.4), ("field-v1", 0)])
def test_only_the_older_family_expects_snares_near_villages(family, expected):
    parks = [drawn(family, seed, n_locations=100) for seed in range(150)]
    correlations = [np.corrcoef(log_intensity(p), p.features[:, 1])[0, 1] for p in parks]
    assert np.mean(correlations) == pytest.approx(expected, abs=0.12)
