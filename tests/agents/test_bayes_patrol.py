import dataclasses

import gymnasium as gym
import numpy as np
import pytest

from agents import BayesPatrol, Random
from rankedpatrol_env import Park, Problem


def ratio(regrets, name, seeds, **arguments):
    ours = sum(regrets(name, seed, **arguments).sum() for seed in range(seeds))
    return ours / sum(regrets("ranked-cucb", seed, **arguments).sum() for seed in range(seeds))


@pytest.mark.slow
@pytest.mark.parametrize(("lam", "target"), [(0.3, 0.36), (0.8, 0.6)])
def test_beats_ranked_cucb_on_the_papers_parks(regrets, lam, target):
    # The margin is two standard errors: on another processor, rounding gives other episodes.
    assert ratio(regrets, "bayes-patrol", 30, park="synthetic", lam=lam) < target + 0.04


@pytest.mark.slow
def test_beats_ranked_cucb_on_landscapes(regrets):
    assert np.prod([ratio(regrets, "bayes-patrol", 10, lam=lam) for lam in (0.3, 0.8)]) < 0.4**2


@pytest.mark.slow
@pytest.mark.parametrize("park", ["threshold", "s-shape", "hot-spots", "rare"])
def test_beats_ranked_cucb_on_awkward_curves(regrets, park):
    assert ratio(regrets, "bayes-patrol", 4, park=park) < 1


def test_the_posterior_reaches_a_curve_that_is_not_in_the_bank():
    curve, rng = np.array([0, 0.3, 0.3, 0.3, 0.31, 0.9]), np.random.default_rng(0)
    agent = BayesPatrol(Problem.from_park(Park([[1]], [curve])))
    levels = rng.integers(6, size=(60_000, 1))
    agent.warm_start(levels, rng.random(levels.shape) < curve[levels])
    mean, sd = agent.posterior()
    assert mean[0] == pytest.approx(curve, abs=0.03)
    assert sd.max() < 0.02


@pytest.mark.parametrize("clue", ["coordinates", "features"])
def test_an_unvisited_location_learns_from_its_neighbours(clue):
    points, rng = np.c_[np.arange(40.0), np.zeros(40)], np.random.default_rng(0)
    agent = BayesPatrol(
        Problem.from_park(Park(np.ones((1, 40)), effort_levels=2, **{clue: points}))
    )
    levels = np.ones((100, 40), int)
    levels[:, [10, 30]] = 0
    agent.warm_start(levels, rng.random(levels.shape) < levels * np.repeat([0.1, 0.7], 20))
    mean, _ = agent.posterior()
    assert mean[[10, 30], 1] == pytest.approx([0.1, 0.7], abs=0.1)


def test_the_stated_uncertainty_is_about_right():
    errors = []
    for seed in range(10):
        env = gym.make("RankedPatrol-v0", park_seed=seed).unwrapped
        env.reset(seed=seed)
        agent, walker = BayesPatrol(env.problem), Random(env.problem, seed)
        for _ in range(60):
            agent.observe(*env.step(walker.act({}))[:2])
        mean, sd = agent.posterior()
        errors.append((mean - env.park.detection)[:, 1:] / sd[:, 1:])
    assert np.mean(abs(np.array(errors)) < 2) > 0.88
    assert np.std(errors) > 0.5


def test_it_explores_less_when_the_end_is_near():
    problem = Problem.from_park(Park([[1, 1]], effort_levels=2), budget=1)
    for horizon, choice in ((1, [1, 0]), (500, [0, 1])):
        agent = BayesPatrol(dataclasses.replace(problem, horizon=horizon))
        agent.warm_start(
            [[1, 0]] * 100 + [[0, 1]] * 3, [[1, 0], [0, 0]] * 50 + [[0, 1], [0, 0], [0, 0]]
        )
        assert agent.act({}).tolist() == choice


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "discount", "rounds"), [("ranked-cucb", 0.999, 3000), ("bayes-patrol", 0.998, 1000)]
)
def test_forgetting_pays_when_the_seasons_change(regrets, name, discount, rounds):
    def regret(**options):
        season = {"env_id": "RankedPatrolSeasonal-v0", "period": rounds, "horizon": rounds}
        return sum(regrets(name, seed, options=options, **season).sum() for seed in range(10))

    assert regret(discount=discount) < 0.95 * regret()
