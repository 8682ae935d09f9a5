import itertools

import numpy as np
import pytest

from benchmarks.analyst import _optimum
from rankedpatrol import import_park, plan
from rankedpatrol.analyst.planning import lift as lifting
from rankedpatrol_env import solve
from rankedpatrol_env.oracle.budget import Budget
from tests.rankedpatrol.analyst.helpers import HOT


@pytest.mark.parametrize("seed", range(12))
def test_the_lift_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    density = rng.integers(0, 3, (3, 6)) * (rng.random((3, 6)) < 0.6) / 8
    curves = np.c_[np.zeros(6), np.sort(rng.integers(0, 8, (6, 2)))] / 8
    patrols = np.array(list(itertools.product(range(3), repeat=6)))
    patrols = patrols[np.array([0, 1, 3])[patrols].sum(axis=1) <= 7]
    values = curves[np.arange(6), patrols] @ np.vstack([density, np.ones(6)]).T
    start = rng.integers(len(patrols))
    best = max(map(tuple, values[(values >= values[start]).all(axis=1)]))
    lifted = lifting.lift(
        patrols[start], [curves], density, Budget(np.array([0, 1, 3]), 7), np.ones(6, bool)
    )
    assert tuple(values[(patrols == lifted).all(axis=1)][0]) == best


@pytest.mark.parametrize("movable", [5000, 300])
def test_a_large_park_is_lifted_the_same_way_every_time(monkeypatch, movable):
    monkeypatch.setattr(lifting, "MOVABLE", movable)
    task = _optimum("RankedPatrolField-v0", n_locations=500, budget=150, lam=0.5)
    first, [curves], density, budget, _ = task
    lifted = lifting.lift(*task)
    before, after = (
        np.vstack([density, np.ones(500)]) @ curves[range(500), p] for p in (first, lifted)
    )
    assert (after >= before - 1e-9).all()
    assert (after / before).max() > 1.01
    assert budget.costs[lifted].sum() <= budget.capacity
    assert lifting.lift(*task).tolist() == lifted.tolist()


def test_a_hot_cell_gets_spare_budget_or_is_named():
    park = import_park(HOT / "survey.csv", "pangolin,duiker", effort_levels=[0, 1]).park
    lifted, papers = (plan(park, HOT / "log.csv", budget=3, lift=lift) for lift in (True, False))
    assert (lifted.table["effort"].tolist(), papers.table["effort"].tolist()) == (
        [1, 1, 1],
        [1, 0, 1],
    )
    assert (lifted.lift["after"] >= lifted.lift["before"]).all()
    assert lifted.lift["before"][1] == pytest.approx(papers.benefit["duiker"])
    assert (len(lifted.hot_spots), papers.lift) == (0, None)
    [(name, _, visits, finds, why)] = papers.hot_spots.to_numpy()
    assert (name, visits, finds, "--lam" in why) == ("B", 20, 20, True)


@pytest.mark.parametrize(("seed", "decades"), [(24, 10), (112, 10), (7, 13), (125, 16), (176, 16)])
def test_the_lift_is_exact_with_tiny_shares(seed, decades):
    rng, levels = np.random.default_rng(seed), np.array([0, 1, 2, 4.0])
    density = 10 ** rng.uniform(-decades, 0, (3, 6))
    density /= density.sum(axis=1, keepdims=True)
    curves = -np.expm1(-np.outer(rng.random(6) / 2, levels))
    start = solve(rng.normal(size=(6, 1)) * curves, levels, 7)
    lifted = lifting.lift(start, [curves], density, Budget.of(levels, 7, 6), np.ones(6, bool))

    def benefits(patrols):
        return curves[np.arange(6), patrols] @ np.vstack([density, np.ones(6)]).T

    patrols = np.array(list(itertools.product(range(4), repeat=6)))
    values = benefits(patrols[levels[patrols].sum(axis=1) <= 7])
    best = values[(values >= benefits(start) * (1 - 1e-14)).all(axis=1), 0].max()
    assert benefits(lifted)[0] >= best - 1e-8
