import pickle

import gymnasium as gym
import numpy as np
import pytest

import agents
from agents.parts import family_prior
from rankedpatrol import compare
from rankedpatrol.experiments.suites import SUITES
from rankedpatrol_env import Park, solve


def patrols(env, agent, rounds, finds=None):
    obs, played = env.reset(seed=0)[0], []
    for _ in range(rounds):
        obs, reward, *_ = env.step(agent.act(obs))
        played.append(obs["levels"].tolist())
        if finds is not None:
            obs, reward = obs | {"snares": finds * (obs["levels"] > 0)}, finds
        agent.observe(obs, reward)
    return played


def built(env_id, **arguments):
    env = gym.make(env_id, park="landscape", **arguments).unwrapped
    return env, agents.make("prior-only", env.problem, family="landscape", world=env.world())


def on_the_expected_park(env_id, env):
    prior = family_prior.fit("landscape", env.problem)
    park = Park(env.park.density, prior.expected(prior.curves, env.problem))
    return gym.make(env_id, park=park).unwrapped


@pytest.mark.parametrize("world", ["", "Deterrence", "Snares"])
def test_it_plays_as_optimal_would_on_the_expected_park_whatever_it_finds(world):
    env, agent = built(env_id := f"RankedPatrol{world}-v0")
    other = on_the_expected_park(env_id, env)
    optimal = agents.Optimal(other.problem, other.park, detection=other.current_worth)
    expected = patrols(other, optimal, 5)
    assert patrols(env, pickle.loads(pickle.dumps(agent)), 5, finds=0) == expected
    assert patrols(env, agent, 5, finds=1) == expected
    assert (expected[0] != expected[1]) == bool(world)


def test_under_seasons_it_expects_the_mean_over_the_episode():
    """The seasons swap risky and safe places, so over a whole cycle the maps say far less."""
    env = gym.make("RankedPatrolSeasonal-v0", horizon=2).unwrapped
    spreads = []
    for period in (1000, 2):
        prior = family_prior.fit("landscape", env.problem, env.world(period=period))
        spreads.append(np.ptp(prior.mean_worth[:, -1]) / np.ptp(prior.curves[:, -1]))
    assert spreads[0] == pytest.approx(1, abs=1e-3)
    assert spreads[1] < 0.2
    agent = agents.make("prior-only", env.problem, family=prior)
    values = env.problem.weights[:, None] * prior.expected(prior.mean_worth, env.problem)
    assert patrols(env, agent, 2) == [solve(values, 11, 5).tolist()] * 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "needs the park's family"), ({"family": "landscap"}, "Did you mean")],
)
def test_it_needs_a_family(options, cause):
    with pytest.raises(ValueError, match=cause):
        agents.make("prior-only", gym.make("RankedPatrol-v0").unwrapped.problem, **options)


@pytest.mark.slow
def test_it_is_a_strong_rival_on_standard_v0():
    board = compare(["prior-only"], suite="standard-v0", seeds=30).leaderboard
    assert board["score"].item() > 0.7


@pytest.mark.slow
def test_it_reads_the_terrain_of_a_field_park():
    settings = SUITES["field-v0"].scenarios[0].arguments | {"horizon": 3}
    assert compare(["prior-only"], lam=0.8, seeds=10, **settings).table["score"].mean() > 0.7
