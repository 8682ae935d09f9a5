import gymnasium as gym
import pytest

from rankedpatrol_env import World, register


def halved(self, state, now):
    return now.usual / 2


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"chance": halved}, r"Mine\.chance overrides nothing.* Did you mean chances\?"),
        ({"chances": halved, "Move": lambda self, s, n: s}, r"Did you mean move\?"),
        ({"chances": halved, "update": halved}, "can override are start, chances"),
        ({"probability": lambda self, s, n: s}, "can override are"),
        ({"default": {"budget": 2}}, r"Did you mean defaults\?"),
        ({"defaults": {"budgit": 2}}, "Did you mean 'budget'"),
        ({"chances": lambda self, now: 0}, r"Mine\.chances must take \(self, state, now\)"),
    ],
)
def test_a_slip_is_named(members, cause):
    with pytest.raises(ValueError, match=cause):
        register("Slip-v0", type("Mine", (World,), members))


def test_helpers_are_no_slips():
    class Helped(World):
        def moved(self, state, now):
            return state

        def _unused(self, state, now):
            return state

        def describe(self, language):
            return language

        def chances(self, state, now):
            return sum(self.moved(state, now) * now.usual / 2 for _ in range(2))

    class Simpler(Helped):
        chances = halved

    for world in (Helped, Simpler):
        register("Helped-v0", world)
        assert gym.make("Helped-v0").unwrapped.world is world
