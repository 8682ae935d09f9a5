import functools
import sys

import numpy as np
import pytest

from rankedpatrol.exercises.answer import Answer, Case, NotWritten, Wrong, shown


def test_each_way_to_leave_a_body_empty_is_not_written():
    def with_pass():
        pass

    def with_dots(): ...

    def with_error():
        raise NotImplementedError

    for function in (with_pass, with_dots, with_error):
        with pytest.raises(NotWritten):
            Answer(function)()
    with pytest.raises(Wrong, match="Add a `return`"):
        Answer(lambda: print())()


def test_an_error_is_placed_at_the_students_own_line():
    def helper(matrix):
        return np.linalg.inv(matrix)

    @functools.wraps(helper)
    def decorated(matrix):
        return helper(matrix)

    with pytest.raises(
        Wrong, match=r"LinAlgError: Sing.*\n  in helper, line \d+: return np.linalg"
    ):
        Answer(decorated)(np.zeros((2, 2)))
    with pytest.raises(Wrong, match="SystemExit"):
        Answer(lambda: sys.exit())()


def test_an_endless_loop_is_stopped_and_not_tried_again(monkeypatch):
    monkeypatch.setattr("rankedpatrol.exercises.answer.SECONDS", 0.05)
    monkeypatch.setattr(sys, "gettrace", lambda: None)
    calls = []

    def endless(number):
        calls.append(number)
        while True:
            try:
                number += 1
            except Exception:
                continue

    with pytest.raises(Wrong, match="Does its loop end"):
        Answer(endless).expect(Case((1,), 2), {"A mistake.": 3})
    assert calls == [1]


def test_a_debuggers_tracer_is_left_in_place():
    def tracer(*_):
        return None

    earlier = sys.gettrace()
    sys.settrace(tracer)
    try:
        assert Answer(sys.gettrace)() is tracer
    finally:
        sys.settrace(earlier)


def test_a_function_may_change_its_arguments_and_may_warn():
    def spoiling(numbers):
        numbers /= 0
        return 1

    numbers = np.ones(2)
    assert Answer(spoiling)(numbers) == 1
    assert numbers.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("result", "words"),
    [
        ([[1, 2]], r"shape \(2,\), and has the shape \(1, 2\)"),
        (3, r"has the shape \(\)"),
        ({"a": 1}, "and is {'a': 1}"),
        ([1, [2]], r"and is \[1, \[2\]\]"),
        (["1", "2"], r"and is \['1', '2'\]"),
        ([1, 2 + 1j], r"and is \[1, \(2\+1j\)\]"),
        ([1, np.nan], r"It returned \[1, nan\]"),
        ([1, 2.001], r"The right answer is \[1, 2\]\nIt was given:\n  size = 2"),
    ],
    ids=range(8),
)
def test_a_wrong_result_is_described(result, words):
    with pytest.raises(Wrong, match=words):
        Answer(lambda size: result).expect(Case((2,), [1, 2]))


def test_only_a_mistake_that_fits_is_named():
    usual = {"Halved.": 2, "Doubled.": Case((5,), 10)}
    for function, first_line in (
        (lambda x: x / 2, "Halved."),
        (lambda x: 2 * x, "Doubled."),
        (lambda x: x + 1, "It returned 5"),
    ):
        with pytest.raises(Wrong) as raised:
            Answer(function).expect(Case((4,), 16), usual)
        assert str(raised.value).startswith(first_line + "\n")


def test_large_values_are_not_printed():
    assert shown(np.zeros((7, 7))) == "an array of shape (7, 7)"
    assert shown((np.float32(0.5), [1 / 3, True])) == "(0.5, [0.33333, True])"
