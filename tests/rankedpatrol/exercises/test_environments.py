import numpy as np
import pytest

from rankedpatrol.exercises.answer import Answer, Wrong
from rankedpatrol.exercises.environments import Scripted


def corridor(terminates=False):
    return Scripted([2, 0, 1], [0.5, -1], 3, terminates=terminates)


@pytest.mark.parametrize("terminates", [False, True])
def test_a_script_is_followed_and_ends_with_one_flag(terminates):
    env = corridor(terminates)
    assert env.reset() == (2, {})
    assert env.step(np.int64(1)) == (0, 0.5, False, False, {})
    assert env.step(2) == (1, -1, terminates, not terminates, {})
    assert env.actions == [1, 2]


def test_another_error_is_not_blamed_on_the_old_gym():
    def keeps_the_pair(env):
        first = env.reset()
        return first[0] / 0

    def unpacks_something_else(env):
        env.reset()
        env.step(0)
        a, b, c, d = range(5)
        return a + b + c + d

    for function in (keeps_the_pair, unpacks_something_else):
        with pytest.raises(Wrong, match=r"^It raised"):
            Answer(function)(corridor())


def test_four_values_are_recognised_over_several_lines():
    def kept_first(env):
        env.reset()
        outcome = env.step(0)
        state, reward, done, info = outcome
        return state, reward, done, info

    def wrapped(env):
        env.reset()
        (
            state, reward, done, info
        ) = env.step(0)  # fmt: skip
        return state, reward, done, info

    for function in (kept_first, wrapped):
        with pytest.raises(Wrong, match=r"^It expects the old Gym's four values"):
            Answer(function)(corridor())
