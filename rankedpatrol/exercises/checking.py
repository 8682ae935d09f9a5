"""From a student's function to a verdict on it."""

import dataclasses
import difflib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from rankedpatrol.exercises.answer import Answer, NotWritten, Wrong
from rankedpatrol.exercises.checks import by_exercise
from rankedpatrol.exercises.environments import Misused
from rankedpatrol_env.support.text import printable

TRIALS = 3  # Each check runs this many times, on new inputs.


@dataclasses.dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true only if the answer is right.

    Attributes:
        exercise: The exercise's name.
        status: "right", "wrong" or "not written yet".
        message: What is wrong, or else an empty string.
    """

    exercise: str
    status: str
    message: str = ""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __str__(self) -> str:
        lines = f"{self.exercise}: {self.status}. {self.message}".rstrip().split("\n")
        return "\n    ".join(map(printable, lines))

    def _ipython_display_(self) -> None:
        """A notebook shows nothing more, because `check` has printed it."""


def check(function: Callable[..., Any], *, seed: int | None = None) -> Verdict:
    """Try an answer to one of the course's exercises, and print whether it is right, or why not.

    A wrong answer raises no error, so a lesson runs on.

    Args:
        function: The answer. Its name says which exercise it is for.
        seed: Seeds the inputs. None draws new ones, and a wrong answer's message gives their seed.
    """
    name = getattr(function, "__name__", None)
    if not callable(function) or name is None:
        raise TypeError("check takes the function itself, with no call: check(q_learning)")
    verdict = judge(name, function, seed)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(str(verdict).encode(encoding, "backslashreplace").decode(encoding))
    return verdict


def judge(name: str, function: Callable[..., Any], seed: int | None = None) -> Verdict:
    """The verdict on `function` as an answer to the exercise `name`."""
    try_answer = find_check(name)
    if seed is None:
        seed = int(np.random.default_rng().integers(1_000_000))
    answer, rng = Answer(function), np.random.default_rng(seed)
    try:
        for _ in range(TRIALS):
            try_answer(answer, rng)
    except NotWritten:
        return Verdict(name, "not written yet")
    except (Wrong, Misused) as wrong:
        again = f"For the same inputs again, use seed={seed}, or --seed {seed} in a shell."
        return Verdict(name, "wrong", f"{wrong}\n{again}")
    return Verdict(name, "right")


def find_check(name: str) -> Callable[[Answer, np.random.Generator], None]:
    checks = by_exercise()
    if name not in checks:
        close = difflib.get_close_matches(name, checks, 1)
        advice = f"Did you mean {close[0]!r}?" if close else "Keep the name that the lesson gave."
        raise ValueError(f"no exercise is called {name!r}. {advice}")
    return checks[name]
