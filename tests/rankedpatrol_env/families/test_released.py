"""A released family never changes: published scores depend on the park that each seed gives.

The numbers here record what the released families give. If a test fails, restore the
family, and give the new recipe a new name.
"""

import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park


def checksum(array):
    """A sum in which each entry has its own weight, so that a change of order shows too."""
    return np.ravel(array) @ (2 + np.cos(np.arange(np.size(array))))


def summary(park, **arguments):
    """The number of groups, checksums of the density and the curves, and the Lipschitz bound."""
    drawn = gym.make("RankedPatrol-v0", park=park, park_seed=3, **arguments).unwrapped.park
    return drawn.n_groups, checksum(drawn.density), checksum(drawn.detection), drawn.lipschitz


@pytest.mark.parametrize(
    ("family", "n", "released"),
    [
        ("landscape", 100, (4, 7.932572285, 524.3488308, 1.75)),
        ("synthetic", 100, (5, 10.15957147, 542.4247376, 1)),
        ("threshold", 100, (5, 9.906090403, 452.1994995, 8.687776744)),
        ("s-shape", 100, (5, 9.811423812, 580.9403475, 3.678381312)),
        ("hot-spots", 100, (5, 10.00973801, 143.9328855, 3.365580958)),
        ("rare", 100, (5, 9.906090403, 25.67725358, 0.1553735417)),
        ("field", 1600, (4, 8.002734518, 2556.37488, 7.883873988)),
        ("field-dense", 1600, (4, 8.002734518, 6476.335413, 26.71550865)),
        ("field-sparse", 1600, (4, 8.002734518, 221.1126775, 0.5713343377)),
        ("field-blind", 1600, (4, 8.003598374, 2679.854169, 1.942153527)),
        ("landscape-v1", 100, (4, 8.017188022, 524.3488308, 1.75)),
        ("camps", 100, (4, 7.932572285, 252.7845594, 10)),
        ("field-v1", 1600, (4, 8.008276851, 2568.678322, 6.241349248)),
        ("field-sparse-v1", 1600, (4, 8.008276851, 221.2149313, 0.458171274)),
    ],
)
def test_a_family_gives_the_park_that_it_always_has(family, n, released):
    assert summary(family, n_locations=n) == pytest.approx(released, rel=1e-8)


def test_the_terrain_of_a_field_park_never_changes():
    features = gym.make("RankedPatrolField-v0", park_seed=3).unwrapped.park.features
    assert checksum(features) == pytest.approx(74623.59931, rel=1e-8)


def test_the_risk_simulated_for_a_park_with_no_curves_never_changes():
    park = Park([[1, 2, 3, 4]], coordinates=[[0, 0], [1, 0], [0, 2], [np.nan, np.nan]])
    assert summary(park) == pytest.approx((1, 1.687219412, 15.97809808, 1.75), rel=1e-8)
