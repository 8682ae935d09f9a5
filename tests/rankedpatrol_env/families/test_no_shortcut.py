"""In the families that need learning, nothing on `problem` predicts the risk."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from sklearn.ensemble import HistGradientBoostingRegressor

from rankedpatrol_env import Problem
from rankedpatrol_env.families.source import ParkSource


def cells(source, seeds):
    """All that a problem says of each cell, and its log hazard, at up to 100 cells of each park."""
    tables = []
    for seed in seeds:
        park = source.draw(seed)
        problem, side = Problem.from_park(park), round(park.n_locations**0.5)
        maps = np.log(problem.density).reshape(-1, side, side)
        columns = [
            *(gaussian_filter(maps, (0, width, width)).reshape(-1, side**2).T for width in (0, 2)),
            problem.weights,
            problem.coordinates,
            np.full(side**2, problem.lipschitz),
            *([] if problem.features is None else [problem.features]),
            np.log(-np.log1p(-np.minimum(park.detection[:, -1], 0.999))),
        ]
        tables.append(np.random.default_rng(seed).permutation(np.column_stack(columns))[:100])
    return np.array(tables)


def explained(family, n):
    """The squared correlation of prediction and truth within unseen parks, with its sign."""
    source = ParkSource(family, n, None, 2)
    training, unseen = np.vstack(cells(source, range(10_000, 10_200))), cells(source, range(100))
    model = HistGradientBoostingRegressor(max_iter=40, early_stopping=False, random_state=0)
    model.fit(training[:, :-1], training[:, -1])
    predicted = model.predict(np.vstack(unseen)[:, :-1]).reshape(len(unseen), -1)
    pair = [(y - y.mean(axis=1, keepdims=True)).ravel() for y in (predicted, unseen[..., -1])]
    correlation = np.corrcoef(pair)[0, 1]
    return correlation * abs(correlation)


@pytest.mark.parametrize(
    ("family", "n"),
    [
        ("landscape-v1", 25),
        ("camps", 25),
        pytest.param("field-v1", 1600, marks=pytest.mark.slow),
        pytest.param("field-sparse-v1", 1600, marks=pytest.mark.slow),
    ],
)
def test_boosted_trees_predict_no_risk_on_unseen_parks(family, n):
    assert explained(family, n) < 0.01


@pytest.mark.parametrize(("family", "n"), [("landscape", 25), ("field", 400)])
def test_the_same_trees_find_the_shortcut_in_the_older_families(family, n):
    assert explained(family, n) > 0.3
