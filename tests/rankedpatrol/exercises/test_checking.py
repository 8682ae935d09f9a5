import io
import re

import numpy as np
import pytest

from rankedpatrol.exercises import check


def named(name, function):
    function.__name__ = name
    return function


def right(benefits, n_locations):
    gaps = np.subtract.outer(benefits, benefits)
    return n_locations * gaps[np.triu_indices(len(benefits), 1)].mean()


def test_a_verdict_is_printed_and_is_true_only_if_right(capsys):
    def priority(benefits, n_locations):
        """Nothing yet."""

    assert not check(priority)
    assert check(named("priority", lambda b, n: right(b, n)))
    assert capsys.readouterr().out == "priority: not written yet.\npriority: right.\n"


def test_inputs_vary_and_the_printed_seed_repeats_them():
    wrong = named("priority", lambda benefits, n_locations: 1.5)
    first, second = check(wrong), check(wrong)
    assert first.message != second.message
    assert check(wrong, seed=int(re.search(r"seed=(\d+)", first.message)[1])) == first


def test_an_unknown_name_or_a_call_is_refused():
    with pytest.raises(ValueError, match=r"'qlearning'\. Did you mean 'q_learning'"):
        check(named("qlearning", lambda: 0))
    for result in (None, 0.5, "q_learning"):
        with pytest.raises(TypeError, match="with no call"):
            check(result)


def test_a_students_words_stay_text_on_any_console(monkeypatch):
    def priority(benefits, n_locations):
        raise ValueError("\x1b[2J γ")

    monkeypatch.setattr("sys.stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    check(priority)
    console.seek(0)
    assert r"ValueError: \x1b[2J \u03b3" in console.read()
