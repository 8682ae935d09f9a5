import numpy as np
import pytest

import agents
from rankedpatrol_env import Park, Problem


@pytest.mark.parametrize(("options", "count"), [({}, 8), ({"neighbours": 2}, 2)])
def test_a_location_takes_only_its_nearest_neighbours_own_bounds(options, count):
    rng, n = np.random.default_rng(0), 30
    features = rng.random((n, 1))
    problem = Problem.from_park(Park(np.ones((1, n)), None, [0, 1, 2], features=features))
    alone = agents.make("lizard", problem)
    sharing = agents.make("lizard", problem, feature_lipschitz=0.1, **options)
    levels, snares = rng.integers(1, 3, (60, n)), rng.random((60, n)) < rng.random(n)
    for agent in (alone, sharing):
        agent.warm_start(levels, snares)
    own, distances = alone.ucb(), abs(features - features.T) / np.ptp(features)
    for i in range(n):
        nearest = np.argsort(distances[i])[: count + 1]  # The first is the location itself.
        expected = (own[nearest] + 0.1 * distances[i, nearest, None]).min(axis=0)
        assert sharing.ucb()[i] == pytest.approx(expected)
