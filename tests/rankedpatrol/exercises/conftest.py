import ast

import pytest

from examples.instructors.lesson_code import solution_path
from rankedpatrol.exercises import loading
from rankedpatrol.exercises.checking import judge

SEEDS = range(3)


@pytest.fixture
def verdicts(tmp_path, monkeypatch):
    """The verdicts, under a few seeds, on a solution after some edits of the form (old, new)."""

    def try_edited(lesson, name, *edits, seeds=SEEDS):
        path = solution_path(lesson)
        text = path.read_text("utf-8")
        [node] = [one for one in ast.parse(text).body if getattr(one, "name", None) == name]
        edited = source = ast.get_source_segment(text, node)
        for old, new in edits:
            assert old in edited, f"{name} has no {old!r}"
            edited = edited.replace(old, new)
        monkeypatch.syspath_prepend(path.parent)
        copy = tmp_path / path.name
        copy.write_text(text.replace(source, edited), "utf-8")
        function = loading.load(loading.read(copy), name, copy)
        return [judge(name, function, seed) for seed in seeds]

    return try_edited


@pytest.fixture
def rejects(verdicts):
    """Asserts that the edited solution is wrong, and that the message's first line has `words`."""

    def assert_rejected(lesson, name, words, *edits):
        for verdict in verdicts(lesson, name, *edits):
            assert verdict.status == "wrong"
            assert words in verdict.message.partition("\n")[0], verdict.message
            assert verdict.message.isascii()

    return assert_rejected


@pytest.fixture
def accepts():
    """Asserts that a function, which has its exercise's name, is right."""

    def assert_accepted(function):
        for seed in SEEDS:
            assert (verdict := judge(function.__name__, function, seed)), verdict.message

    return assert_accepted
