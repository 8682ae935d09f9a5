import dataclasses

import numpy as np
import pytest

import agents
from rankedpatrol_env import World, check_world


@dataclasses.dataclass(frozen=True)
class Floods(World):
    often: float = 0.05

    def chances(self, state, now):
        return state * now.usual

    def move(self, state, now):
        return np.where(now.luck() < self.often, 0, state + 0.2 * (1 - state))


def world(**methods):
    return type("Mine", (World,), methods)


def test_a_sound_world_passes_with_the_settings_that_are_given():
    assert agents.check_world is check_world
    check_world(Floods)
    with pytest.warns(UserWarning, match="exactly as the unchanged park"):
        check_world(Floods, often=0, n_locations=4, horizon=5)


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ({"chance": Floods.chances}, "Did you mean chances"),
        ({"chances": lambda _, s, now: now.usual * np.random.default_rng().random()}, "now.luck"),
        ({"chances": lambda _, s, now: now.usual / now.t}, "a batch of 3 copies"),
        ({"chances": lambda _, s, now: now.usual * now.effort.mean()}, "affect each other"),
        ({"chances": lambda _, s, now: now.usul}, "one copy raised AttributeError"),
        ({"move": lambda _, s, now: s if now.t[0] < 30 else None}, "not None"),
    ],
)
def test_a_slip_is_an_error(methods, cause):
    with pytest.raises(ValueError, match=cause):
        check_world(world(**methods))


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ({"chances": lambda _, s, now: now.usual * np.roll(now.effort, 1, axis=1)}, "couples"),
        ({"chances": lambda _, s, now: np.minimum(1, 1.1 * now.usual)}, "Override best"),
        ({"best": lambda _, s, now: now.optimum / 2}, "Mend its best"),
        ({"move": lambda _, s, now: s / 2}, "unchanged park"),
    ],
)
def test_what_is_legal_but_misleads_is_a_warning(methods, cause):
    with pytest.warns(UserWarning, match=cause):
        check_world(world(**methods))


def test_memory_on_self_that_start_would_clear_is_found():
    class Counting(World):
        def start(self, parks):
            self.rounds = 0
            return super().start(parks)

        def chances(self, state, now):
            return now.usual * 0.99**self.rounds

        def move(self, state, now):
            self.rounds += 1
            return state

    with pytest.raises(ValueError, match="not on self"):
        check_world(Counting)


def test_a_random_first_state_drawn_as_advised_passes():
    def start(self, parks):
        return np.array([np.random.default_rng(seed).random(25) for seed in parks.seeds])

    check_world(world(start=start, chances=Floods.chances))
