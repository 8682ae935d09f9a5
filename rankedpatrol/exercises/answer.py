"""A student's function, as a check calls it."""

import contextlib
import copy
import dis
import inspect
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from rankedpatrol.exercises.environments import Misused, Watched
from rankedpatrol_env.arrays import Floats

SECONDS = 10  # For one call.
TOLERANCE = 1e-5  # Wide enough for float32.
MOST_SHOWN = 40  # The numbers of an array that a message prints in full.
EMPTY_BODY = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}


class Wrong(Exception):
    """The answer is wrong. The message is for the student."""


class NotWritten(Exception):
    """The function's body is still empty."""


class OutOfTime(BaseException):
    """Stops a call. It is no `Exception`, so that a student's `except` lets it through."""


class Case(NamedTuple):
    """A call's arguments, and its result."""

    arguments: tuple[Any, ...]
    result: Any


class Answer:
    """Calls a student's function, and turns whatever goes wrong into `Wrong`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._globals = getattr(inspect.unwrap(function), "__globals__", None)
        self._is_stuck = False
        self._part: tuple[int, tuple[str, ...]] | None = None

    def part(self, index: int, names: tuple[str, ...]) -> "Answer":
        """For a function that returns several things, with those names: one of them alone."""
        answer = Answer(self._function)
        answer._part = index, names
        return answer

    def __call__(self, *arguments: Any) -> Any:
        """Its result. It gets copies of arrays, lists and dicts, so it may change them."""
        copied = np.ndarray, list, dict, tuple
        given = [copy.deepcopy(one) if isinstance(one, copied) else one for one in arguments]
        try:
            with warnings.catch_warnings(action="ignore"), self._time_limit():
                result = self._function(*given)
        except OutOfTime:
            self._is_stuck = True
            raise Wrong(f"It was still running after {SECONDS} s. Does its loop end?") from None
        except NotImplementedError:
            raise NotWritten from None
        except Misused as error:
            raise Wrong(str(error)) from None
        except (Exception, SystemExit) as error:
            raise Wrong(self._explain(error, arguments)) from None
        if result is None:
            raise NotWritten if self._is_empty() else Wrong("It returns None. Add a `return`.")
        if self._part is None:
            return result
        index, names = self._part
        if not isinstance(result, tuple | list) or len(result) != len(names):
            raise Wrong(f"It should return {len(names)} things: {', '.join(names)}.")
        return result[index]

    def numbers(self, shape: tuple[int, ...], *arguments: Any) -> Floats:
        """Its result, which must be numbers of that shape."""
        what = f"`{self._part[1][self._part[0]]}`" if self._part else "Its result"
        return as_numbers(self(*arguments), shape, what)

    def gives(self, case: Case, tolerance: float = TOLERANCE) -> bool:
        """Whether it gives the case's result."""
        try:
            result = self.numbers(np.shape(case.result), *case.arguments)
        except Wrong:
            return False
        return close(result, case.result, tolerance)

    def expect(
        self, case: Case, mistakes: Mapping[str, Any] | None = None, tolerance: float = TOLERANCE
    ) -> None:
        """Raise `Wrong` unless it gives the case's result, and name the first mistake that fits.

        `mistakes` has a message for each mistake. Its value is the result that the mistake gives on
        the case's arguments, or another `Case` that a function with the mistake would pass.
        """
        try:
            result = self.numbers(np.shape(case.result), *case.arguments)
            if close(result, case.result, tolerance):
                return
            seen = f"It returned {shown(result)}\nThe right answer is {shown(case.result)}"
        except Wrong as failure:
            seen = str(failure)
        lines = [seen, *self.listed(case.arguments)]
        for message, mistaken in (mistakes or {}).items():
            other = mistaken if isinstance(mistaken, Case) else Case(case.arguments, mistaken)
            if not self._is_stuck and self.gives(other, tolerance):
                raise Wrong("\n".join([message, *lines]))
        raise Wrong("\n".join(lines))

    def listed(self, arguments: tuple[Any, ...]) -> list[str]:
        """Lines of a message, with each argument that is data under its parameter's name."""
        names = inspect.signature(self._function).parameters
        data = np.ndarray, np.generic, list, tuple, int, float
        given = zip(names, arguments, strict=False)
        lines = [f"  {name} = {shown(value)}" for name, value in given if isinstance(value, data)]
        return ["It was given:", *lines] if lines else []

    def _is_empty(self) -> bool:
        function = inspect.unwrap(self._function)
        return inspect.isfunction(function) and all(
            instruction.opname in EMPTY_BODY for instruction in dis.get_instructions(function)
        )

    def _explain(self, error: BaseException, arguments: tuple[Any, ...]) -> str:
        """The error, the student's line that raised it, and an environment's hint."""
        walked = zip(
            traceback.walk_tb(error.__traceback__),
            traceback.extract_tb(error.__traceback__),
            strict=True,
        )
        own = [(frame, place) for (frame, _), place in walked if frame.f_globals is self._globals]
        lines = [f"It raised {type(error).__name__}: {error}"]
        if own:
            place = own[-1][1]
            lines.append(f"  in {place.name}, line {place.lineno}: {place.line}")
        for env in arguments:
            if isinstance(env, Watched) and (hint := env.hint(error, own)):
                lines.insert(0, hint)
        return "\n".join(lines)

    @contextlib.contextmanager
    def _time_limit(self) -> Iterator[None]:
        """Read the clock at each of the student's lines. A signal would not work on Windows."""
        deadline, earlier_tracer = time.monotonic() + SECONDS, sys.gettrace()

        def trace(frame: FrameType, event: str, argument: Any) -> Any:
            if frame.f_globals is not self._globals:
                return None
            if time.monotonic() > deadline:
                raise OutOfTime
            return trace

        if earlier_tracer is not None:  # A debugger's, which may pause for any time.
            yield
            return
        sys.settrace(trace)
        try:
            yield
        finally:
            sys.settrace(None)


def as_numbers(result: Any, shape: tuple[int, ...], what: str = "Its result") -> Floats:
    """A result, or a part of one, as floats of that shape."""
    wanted = f"an array of shape {shape}" if shape else "one number"
    try:
        numbers = np.asarray(result).astype(float, casting="same_kind")
    except (TypeError, ValueError, RuntimeError):
        raise Wrong(f"{what} should be {wanted}, and is {shown(result)}") from None
    if numbers.shape != shape:
        raise Wrong(f"{what} should be {wanted}, and has the shape {numbers.shape}.")
    return numbers


def close(first: Any, second: Any, tolerance: float = TOLERANCE) -> bool:
    return bool(np.allclose(first, second, rtol=tolerance, atol=tolerance))


def which_mistake(result: Any, mistakes: Mapping[str, Any]) -> str:
    """The message of the first mistake that would give this result, or else an empty string."""
    return next((message for message, value in mistakes.items() if close(result, value)), "")


def shown(value: Any) -> str:
    """A value on one line, with few digits."""
    if isinstance(value, list | tuple) and len(value) <= MOST_SHOWN:
        inside = ", ".join(map(shown, value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    if isinstance(value, list | tuple):
        return f"a sequence of {len(value)} items"
    if isinstance(value, np.ndarray) and value.size > MOST_SHOWN:
        return f"an array of shape {value.shape}"
    if isinstance(value, np.ndarray | np.generic):
        return shown(value.tolist())
    return f"{value:.5g}" if isinstance(value, float) else repr(value)[:200]
