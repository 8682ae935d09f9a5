import gymnasium as gym
import pytest

from rankedpatrol_env import World, register


def first_round(**methods):
    register("Bad-v0", type("Bad", (World,), methods))
    env = gym.make("Bad-v0")
    env.reset(seed=0)
    return env.step([2] * 25)[4]


@pytest.mark.parametrize(
    ("method", "answer", "cause"),
    [
        ("start", lambda *_: [1, 2], "Bad.start must give numbers of shape"),
        ("chances", lambda *_: [[0.5] * 3], r"Bad.chances must give numbers of shape \(1, 25\)"),
        ("chances", lambda *_: 1.5, "a chance lies from 0 to 1"),
        ("score", lambda _, state, now: state, "two arrays"),
        ("best", lambda *_: float("nan"), "NaN"),
        ("start", lambda *_: {"fear": 1}, "not {'fear': 1}"),
        ("move", lambda _, state, now: now.luck(state.shape), r"stream in now.luck\(stream\)"),
        ("tell", lambda *_: None, "Bad.tell must give a Problem"),
        ("move", lambda *_: None, "Bad.move .* not None"),
    ],
)
def test_a_wrong_answer_names_the_method(method, answer, cause):
    with pytest.raises(ValueError, match=cause):
        first_round(**{method: answer})


@pytest.mark.parametrize(
    ("method", "write", "cause"),
    [
        ("chances", lambda _, state, now: state.fill(0.5), "Bad.chances changes state"),
        ("chances", lambda _, state, now: state.fill(1), "Bad.chances changes an argument"),
        ("score", lambda _, state, now: state.fill(0.5), "Bad.score changes state"),
        ("best", lambda _, state, now: now.optimum.fill(0), "Bad.best changes now.optimum"),
        ("move", lambda _, state, now: now.curves.fill(0), "Bad.move changes now.curves,"),
        ("chances", lambda _, state, now: now.levels.fill(0), "changes now.levels"),
        ("move", lambda _, state, now: setattr(now, "seen", 1), "it sets now.seen"),
        ("start", lambda _, parks: parks.curves.fill(0), "Bad.start changes parks.curves"),
        ("chances", lambda *_: int("many"), "invalid literal"),
    ],
)
def test_a_write_to_what_is_read_only_is_named(method, write, cause):
    with pytest.raises(ValueError, match=cause):
        first_round(**{method: write})


def test_the_usual_chances_may_be_worked_on_in_place():
    def chances(self, state, now):
        now.usual *= 0.5
        return now.usual

    def score(self, state, now):
        return now.usual, now.snares

    halved, usual = first_round(chances=chances, score=score), first_round()
    assert halved["expected_snares"] == usual["expected_snares"] / 2
    assert halved["objective"] == usual["objective"]
