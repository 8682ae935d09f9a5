import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import World, register


def made(**methods):
    register("Tried-v0", type("Tried", (World,), methods))
    env = gym.make("Tried-v0").unwrapped
    env.reset(seed=0)
    return env


def displaced(_, state, now):
    return now.usual * np.clip(1 - now.effort + now.effort.mean(axis=1, keepdims=True), 0, 1)


def shared_out(_, state, now):
    """With full effort everywhere, which no budget allows, this is 0 ÷ 0."""
    unwatched = 1 - now.effort
    return now.usual * unwatched / unwatched.max(axis=1, keepdims=True)


def neighbours(_, state, now):
    return now.usual * (1 - np.roll(now.effort, 1, axis=1) / 2)


def by_total(_, state, now):
    return now.usual / (1 + now.effort.sum(axis=1, keepdims=True))


@pytest.mark.parametrize("chances", [displaced, shared_out, neighbours, by_total])
def test_a_coupled_world_plays_but_has_no_curves(chances):
    env = made(chances=chances)
    with pytest.raises(ValueError, match="Tried couples its locations"):
        env.current_detection()
    assert env.step([2] * 25)[4]["expected_snares"] > 0


def test_a_coupled_score_has_curves_of_chance_but_none_of_worth():
    env = made(score=lambda _, state, now: (by_total(_, state, now), now.snares))
    assert env.current_detection().tolist() == env.park.detection.tolist()
    with pytest.raises(ValueError, match="couples"):
        env.current_worth()


def test_a_world_that_moves_poachers_between_rounds_has_true_curves():
    env = made(
        chances=lambda _, state, now: state * now.usual * now.luck(),
        move=lambda _, state, now: 1 - np.roll(now.effort, 1, axis=1),
    )
    for patrol in np.random.default_rng(0).integers(3, size=(5, 25)):
        foretold = env.current_detection()[np.arange(25), patrol].sum()
        assert env.step(patrol)[4]["expected_snares"] == pytest.approx(foretold)


def test_a_worlds_own_random_numbers_are_named():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match=r"now\.luck\(\)"):
        made(chances=lambda _, state, now: now.usual * rng.random()).current_detection()


def test_a_chance_above_one_is_not_tabled():
    with pytest.raises(ValueError, match="a chance lies from 0 to 1"):
        made(chances=lambda _, state, now: 2 * now.effort).current_detection()


def test_a_worth_that_counts_the_finds_is_planned_on_as_expected():
    class Counting(World):
        def score(self, state, now):
            return 2.0 * now.snares, now.snares

    register("Counting-v0", Counting)
    env = gym.make("Counting-v0").unwrapped
    env.reset(seed=0)
    assert env.current_worth() == pytest.approx(2 * env.park.detection)


@pytest.mark.parametrize(
    "worth", [lambda now: now.snares > 0, lambda now: now.snares == 1, lambda now: now.snares & 1]
)
def test_any_worth_of_a_find_is_averaged_exactly(worth):
    env = made(score=lambda _, state, now: (3.0 * worth(now) - 1, now.snares))
    assert env.current_worth() == pytest.approx(3 * env.park.detection - 1)


def test_a_worth_that_depends_on_finds_elsewhere_is_coupled():
    env = made(score=lambda _, s, now: (now.snares * np.roll(now.snares, 1, axis=1), now.snares))
    with pytest.raises(ValueError, match="couples"):
        env.current_worth()
