"""What must hold for every agent in the registry."""

import pickle

import gymnasium as gym
import numpy as np
import pytest

import agents
from agents.registry import AGENTS

SCORED = [name for name, entry in AGENTS.items() if not (entry.knows_truth or entry.knows_family)]
LEARNERS = [name for name in SCORED if AGENTS[name].sees != "nothing"]
ONLINE_RL = ("ppo", "a2c")


def play(env, agent, obs, rounds):
    seen = []
    for _ in range(rounds):
        obs, reward, _, _, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        seen.append(obs | {"projected": info["projected"]})
    return seen


@pytest.mark.filterwarnings("ignore:.*over budget")
@pytest.mark.parametrize("name", SCORED)
def test_passes_the_checker(name):
    assert agents.check_agent(lambda problem, seed: agents.make(name, problem, seed)) is None


@pytest.mark.parametrize("name", [name for name in SCORED if name not in ONLINE_RL])
@pytest.mark.parametrize(
    "arguments",
    [
        {"effort_levels": [0.5, 1, 2.5], "budget": 20},
        {"effort_levels": [0, 1, 2**0.5, np.pi]},
        {"n_locations": 1, "n_groups": 1, "effort_levels": 2, "lam": 0},
        {"budget": 0},
        {"budget": 1e6},
    ],
)
def test_keeps_to_the_budget_on_odd_parks(name, arguments):
    env = gym.make("RankedPatrol-v0", horizon=12, **arguments)
    agent = agents.make(name, env.unwrapped.problem, 0)
    assert not any(step["projected"] for step in play(env, agent, env.reset(seed=0)[0], 12))


@pytest.mark.parametrize("name", SCORED)
def test_goes_on_identically_after_pickling(name):
    env = gym.make("RankedPatrol-v0")
    agent = agents.make(name, env.unwrapped.problem, 0)
    obs = play(env, agent, env.reset(seed=0)[0], 25)[-1]
    twins = pickle.loads(pickle.dumps((env, agent)))
    ours, theirs = play(env, agent, obs, 25), play(*twins, obs, 25)
    assert np.array_equal([o["levels"] for o in ours], [o["levels"] for o in theirs])


@pytest.mark.parametrize("name", LEARNERS)
def test_a_warm_start_is_a_replay(name):
    env = gym.make("RankedPatrol-v0")
    problem, (obs, _) = env.unwrapped.problem, env.reset(seed=0)
    history = play(env, agents.Random(problem, 0), obs, 60)
    warm, replayed, cold = (agents.make(name, problem, 1) for _ in range(3))
    warm.warm_start([o["levels"] for o in history], [o["snares"] for o in history])
    for seen in history:
        replayed.observe(seen, problem.weights @ seen["snares"])
    patrol = warm.act(obs).tolist()
    assert patrol == replayed.act(obs).tolist()
    assert patrol != cold.act(obs).tolist()


@pytest.mark.parametrize(
    ("levels", "snares", "cause"),
    [
        ([[1, 1]], [[0]], "shape"),
        ([[1, 11]], [[0, 0]], "out of range"),
        ([[1, 0]], [[0, 1]], "no effort"),
    ],
)
def test_a_bad_history_is_refused(levels, snares, cause):
    agent = agents.RankedCUCB(gym.make("RankedPatrol-v0", n_locations=2).unwrapped.problem)
    with pytest.raises(ValueError, match=cause):
        agent.warm_start(levels, snares)
    with pytest.raises(ValueError, match="out of range"):
        agent.observe({"levels": [0, 99], "snares": [0, 0]}, 0)
    assert not agent.tally.visits.any()


@pytest.mark.parametrize("name", ["cucb", "kl-cucb", "thompson", "epsilon-greedy", "lizard"])
def test_baselines_learn(regrets, name):
    regret = regrets(
        name, park="synthetic", lam=1, n_locations=6, budget=1, effort_levels=3, horizon=3000
    )
    random = regrets("random", park="synthetic", lam=1, n_locations=6, budget=1, effort_levels=3)
    assert regret[-500:].mean() < 0.4 * random.mean()


def test_unknown_names_get_the_nearest():
    with pytest.raises(ValueError, match="Did you mean 'lizard'"):
        agents.make("lizzard", None)


@pytest.mark.parametrize("n", [25, 11])
def test_an_index_of_the_wrong_shape_is_refused(n):
    agent = agents.CUCB(gym.make("RankedPatrol-v0", n_locations=n).unwrapped.problem)
    weights, index = agent.problem.weights, np.tile(np.arange(11.0), (n, 1))
    for wrong in (np.ones(n), np.ones((n, 1)), np.ones((n, 12)), np.ones((1, n, 11)), 1.0):
        with pytest.raises(ValueError, match=rf"index must have shape \({n}, 11\)"):
            agent.best_patrol(weights, wrong)
    with pytest.raises(ValueError, match="weights must have shape"):
        agent.best_patrol(weights[1:], index)
    assert (
        agent.best_patrol(weights, index[:1]).tolist() == agent.best_patrol(weights, index).tolist()
    )


def test_a_number_multiplies_the_radius():
    problem = gym.make("RankedPatrol-v0").unwrapped.problem
    usual, narrow = agents.RankedCUCB(problem), agents.RankedCUCB(problem, radius=0.25)
    assert narrow.radius() == pytest.approx(usual.radius() / 4)
    with pytest.raises(ValueError, match="radius"):
        agents.RankedCUCB(problem, radius=-1)


@pytest.mark.parametrize("name", ["ranked-cucb", "cucb", "kl-cucb", "thompson"])
def test_a_radius_of_1_is_the_default_and_a_tuned_one_does_better(regrets, name):
    usual, one, tuned = (
        sum(regrets(name, seed, options=options, park="synthetic").sum() for seed in range(3))
        for options in ({}, {"radius": 1}, AGENTS[name].tuned)
    )
    assert tuned < usual == one
