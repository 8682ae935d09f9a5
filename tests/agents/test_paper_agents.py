import dataclasses

import numpy as np
import pytest
from scipy.special import rel_entr

import agents
from rankedpatrol_env import Park, Problem, solve


@pytest.mark.parametrize("lam", ["0.3", "0.8"])
@pytest.mark.parametrize(
    ("name", "within"),
    [
        ("ranked-cucb", 0.06),
        ("lizard", 0.06),
        ("lizard-as-released", 0.1),
        ("naive-rank-as-released", 0.1),
    ],
)
def test_mean_regret_matches_the_authors_program(reference, regrets, name, within, lam):
    ours = [
        regrets(name, k, park=park, lam=float(lam)).sum() for k, (park, _) in enumerate(reference)
    ]
    theirs = [by_lam[lam]["regret"][name] for _, by_lam in reference]
    assert np.mean(ours) == pytest.approx(np.mean(theirs), rel=within)


@pytest.mark.slow
@pytest.mark.parametrize("radius", ["reference", "paper"])
def test_regret_per_round_falls_over_a_long_run(regrets, radius):
    regret = regrets("ranked-cucb", park="synthetic", horizon=30_000, options={"radius": radius})
    early, middle, late = regret[:300].mean(), regret[2000:3000].mean(), regret[-5000:].mean()
    assert early > middle > late
    assert late < early / 3


@pytest.fixture
def problem():
    rng = np.random.default_rng(0)
    park = Park(rng.random((3, 5)), None, [0, 1, 2, 4], features=rng.random((5, 1)), lipschitz=0.1)
    return Problem.from_park(park, budget=7, lam=0.4, location_weights=rng.random(5))


def taught(agent):
    rng = np.random.default_rng(1)
    levels = rng.choice(4, (200, 5), p=[0.4, 0.5, 0, 0.1])
    snares = rng.random((200, 5)) < levels * np.arange(5) / 15
    agent.warm_start(levels, snares)
    return agent, levels, snares


@pytest.mark.parametrize(
    ("radius", "width"), [("reference", np.log(10)), ("paper", 3 * np.log(500))]
)
@pytest.mark.parametrize("name", ["ranked-cucb", "lizard", "naive-rank"])
def test_the_index_is_the_written_formula(problem, name, radius, width):
    agent, levels, snares = taught(agents.make(name, problem, radius=radius))
    psi, own, bound = problem.effort_levels, np.zeros((5, 4)), np.zeros((5, 4))
    for i, j in np.ndindex(5, 4):
        finds = snares[levels[:, i] == j, i]
        own[i, j] = (finds.mean() if len(finds) else 1) + np.sqrt(width / (2 * max(1, len(finds))))
    for i, j in np.ndindex(5, 4):
        bound[i, j] = j and min(own[i, k] + 0.1 * max(0, psi[j] - psi[k]) for k in range(4))
    assert agent.ucb()[:, 1:] == pytest.approx(bound[:, 1:])
    c, p = problem.location_weights, problem.priority_weights
    w = {"ranked-cucb": 0.4 * c + 0.6 * (1 - 201 ** (-1 / 3)) * p, "lizard": c, "naive-rank": p}[
        name
    ]
    assert agent.act({}).tolist() == solve(w[:, None] * bound, psi, 7).tolist()


def test_both_oracles_choose_alike(problem):
    fast, slow = (taught(agents.RankedCUCB(problem, oracle=o))[0] for o in ("knapsack", "ilp"))
    assert fast.act({}).tolist() == slow.act({}).tolist()


def test_lizard_shares_bounds_by_feature_distance(problem):
    alone = taught(agents.LIZARD(problem))[0].ucb()
    shared = taught(agents.LIZARD(problem, feature_lipschitz=0.3))[0].ucb()
    distance = abs(problem.features - problem.features.T) / np.ptp(problem.features)
    assert shared == pytest.approx((alone + 0.3 * distance[:, :, None]).min(axis=1))
    assert (shared < alone).any()
    with pytest.raises(ValueError, match="features or coordinates"):
        agents.LIZARD(dataclasses.replace(problem, features=None), feature_lipschitz=1)


def test_random_spends_the_whole_budget_evenly():
    agent = agents.Random(Problem.from_park(Park(np.ones((1, 25)))), seed=0)
    patrols = np.array([agent.act({}) for _ in range(2000)])
    assert (patrols.sum(axis=1) == 50).all()
    assert patrols.mean(axis=0) == pytest.approx(2, abs=0.15)


def test_static_fills_the_heaviest_locations():
    problem = Problem.from_park(Park([[1, 1, 1]]), budget=1.5, location_weights=[2, 1, 3])
    assert agents.Static(problem).act({}).tolist() == [5, 0, 10]


def test_the_kl_index_solves_its_equation(problem):
    agent = taught(agents.KLCUCB(problem))[0]
    tried = agent.tally.visits > 0
    n, p, q = agent.tally.visits[tried], agent.tally.means()[tried], agent.index()[tried]
    assert (q > p).all()
    assert n * (rel_entr(p, q) + rel_entr(1 - p, 1 - q)) == pytest.approx(np.log(201), rel=1e-5)
    assert (agent.index()[~tried] == 1).all()
