import dataclasses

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
        ({"chances": halved, "step": lambda self, s, action: s}, r"Did you mean move\?"),
        ({"chances": halved, "reset": lambda self, park: 1}, r"Did you mean start\?"),
        ({"risk": lambda self, s, n: s}, "can override start, chances"),
        ({"budget": 2}, 'defaults = {"budget": 2}'),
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


def through(world, state, now):
    return world.scored(state, now)


def test_a_helper_may_be_reached_through_a_function_or_by_name():
    def chances(self, state, now):
        name = "moved"
        return through(self, state, now) + getattr(self, name)(state, now)

    members = {"scored": halved, "moved": halved, "chances": chances}
    register("Reached-v0", type("Reached", (World,), members))
    with pytest.warns(UserWarning, match=r"Reached\.describe overrides nothing"):
        register("Reached-v0", type("Reached", (World,), members | {"describe": halved}))


def test_a_new_default_for_an_inherited_field_needs_the_decorator():
    @dataclasses.dataclass(frozen=True)
    class Weak(World):
        share: float = 0.3

    class Strong(Weak):
        share: float = 0.9

    with pytest.raises(ValueError, match=r"Strong\.share = 0\.9 has no effect.*@dataclasses"):
        register("Strong-v0", Strong)
    register("Strong-v0", dataclasses.dataclass(frozen=True)(Strong))
    assert gym.make("Strong-v0").unwrapped.share == 0.9
