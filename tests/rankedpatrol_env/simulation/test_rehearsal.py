import dataclasses

import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park, Problem, World
from rankedpatrol_env.families.source import ParkSource
from rankedpatrol_env.simulation.rehearsal import Rehearsal
from rankedpatrol_env.worlds.deterrence import Deterrence
from rankedpatrol_env.worlds.seasonal import Seasonal
from rankedpatrol_env.worlds.weather import Weather

PARK = Park([[1, 1]], [[0, 0.9], [0, 0.1]])


def rehearsal(world, horizon, copies=1):
    parks = ParkSource(PARK).draw_many(range(copies))
    return Rehearsal(world, parks, Problem.from_park(PARK, horizon=horizon))


def test_it_follows_the_patrols_as_the_environment_does():
    env = gym.make("RankedPatrolDeterrence-v0", park=PARK, recovery=0.3).unwrapped
    played = rehearsal(Deterrence(recovery=0.3), 9, copies=2)
    env.reset(seed=0)
    for levels in ([1, 0], [0, 1], [0, 0]):
        env.step(levels)
        played.play(np.array(levels))
        assert played.worth().tolist() == [env.current_detection().tolist()] * 2


@pytest.mark.parametrize(
    ("period", "horizon", "tolerance"), [(7, 5, 1e-9), (1000, 500, 0.005), (2, 1000, 0.15)]
)
def test_the_mean_over_seasons(period, horizon, tolerance):
    swing = np.mean(np.sin(np.pi * np.arange(horizon) / period) ** 2)
    found = rehearsal(Seasonal(period), horizon).mean_worth()[0, :, 1]
    assert found == pytest.approx([0.9 - 0.8 * swing, 0.1 + 0.8 * swing], abs=tolerance)


def test_the_mean_over_a_state_that_moves_weighs_each_round_alike():
    class Clock(World):
        def chances(self, state, now):
            return now.usual * (state > 25)

        def move(self, state, now):
            return state + 1

    assert rehearsal(Clock(), 75).mean_worth()[0, 0, 1] == pytest.approx(0.6, abs=0.013)


def test_the_mean_over_the_weather_agrees_with_a_direct_sample():
    rng = np.random.default_rng(0)
    exponents = np.exp(2 * (rng.normal(size=(2, 10**5)) * rng.uniform(-1, 1, (2, 10**5))).sum(0))
    found = rehearsal(Weather(), 100, copies=300).mean_worth()[..., 1].mean(axis=0)
    assert found == pytest.approx([1 - np.mean(miss**exponents) for miss in (0.1, 0.9)], abs=0.015)


def test_it_leaves_the_episodes_own_world_alone():
    @dataclasses.dataclass(frozen=True)
    class Counting(World):
        moves: list = dataclasses.field(default_factory=list)

        def move(self, state, now):
            self.moves.append(1)
            return state

    rehearsal(world := Counting(), 9).play(np.array([0, 1]))
    assert world.moves == []
