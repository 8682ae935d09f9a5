"""Kernels: small loops that run as plain Python until it pays to compile them with numba.

Loading numba takes about a second, and a first compilation far longer, which is more than a small
job needs in all. So a process interprets until that has cost about as much as switching would.
Both ways do the same arithmetic in the same order, so the results are identical.
"""

import functools
import importlib.util
import operator
import os
import sys
import time
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from rankedpatrol_env import checks, kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])
Array = TypeVar("Array", bound=np.ndarray[Any, Any])

SETTING, CHOICES = "RANKEDPATROL_COMPILE", ("auto", "always", "never")
# Seconds of interpreting before the switch: to kernels that are cached, and to ones that are not.
PATIENCE_WARM, PATIENCE_COLD = 1.0, 2.0
LARGE = 20_000  # One call on this many numbers is no small job.
NO_NUMBA = (
    "rankedpatrol: numba is not available, so the kernels run as plain Python. The results are "
    "the same, but large parks and batches are about a hundred times slower."
)


class _Process:
    """Whether this process compiles."""

    def __init__(self) -> None:
        self.compiles: bool | None = None  # None while it may still switch.
        self.interpreted = 0.0  # Seconds.
        self.used: set[Kernel] = set()

    def is_due(self, asker: "Kernel", arguments: tuple[Any, ...]) -> bool:
        if asker not in self.used:
            self.used.add(asker)
            choice = checks.one_of(SETTING, os.environ.get(SETTING) or "auto", CHOICES)
            if choice == "never":
                self.compiles = False
            elif choice == "always" or not _has_numba():
                self.switch()
        if self.compiles is None and (
            self.interpreted > PATIENCE_COLD
            or getattr(arguments[0], "size", 0) > LARGE
            or (self.interpreted > PATIENCE_WARM and asker.cache.is_filled())
        ):
            self.switch()
        return bool(self.compiles)

    def switch(self) -> None:
        if self.compiles is not None or os.environ.get(SETTING) == "never":
            return
        try:
            import numba
        except ImportError:
            self.compiles = False
            print(NO_NUMBA, file=sys.stderr)
        else:
            self.compiles = not numba.config.DISABLE_JIT


_process = _Process()


def _has_numba() -> bool:
    try:
        return importlib.util.find_spec("numba") is not None
    except ImportError:
        return False


def compile_from_now() -> None:
    """Stop interpreting: for work that is long, or that is timed."""
    _process.switch()


def plain(array: Array) -> Array:
    """In a kernel: the same array, but quicker to index one number at a time when interpreted."""
    return cast(Array, memoryview(array))  # type: ignore[arg-type]


class Kernel:
    """A function in two forms. Each form calls the same form of other kernels directly."""

    def __init__(self, function: types.FunctionType) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self._run: Callable[..., Any] = self._interpret

    __call__ = property(operator.attrgetter("_run"))  # A method would slow each call by a tenth.

    def __reduce__(self) -> str:
        return self.function.__qualname__

    def _interpret(self, *arguments: Any) -> Any:
        if _process.is_due(self, arguments):
            self._run = self.compiled
            return self._run(*arguments)
        began = time.process_time()
        try:
            with np.errstate(all="ignore"):  # Compiled code overflows in silence too.
                return self.interpreted(*arguments)
        finally:
            _process.interpreted += time.process_time() - began

    @functools.cached_property
    def interpreted(self) -> Callable[..., Any]:
        return self._seeing({name: k.interpreted for name, k in self._callees().items()})

    @functools.cached_property
    def compiled(self) -> Callable[..., Any]:
        callees = {name: k.compiled for name, k in self._callees().items()}
        return self.cache.dispatcher(self._seeing(callees | {"plain": _compiled_plain()}))

    @functools.cached_property
    def cache(self) -> kernel_cache.Cache:
        return kernel_cache.Cache(self.function, self._sources() | {__file__})

    def _callees(self) -> dict[str, "Kernel"]:
        known = self.function.__globals__
        names = self.function.__code__.co_names
        return {name: known[name] for name in names if isinstance(known.get(name), Kernel)}

    def _sources(self) -> set[str]:
        theirs = (callee._sources() for callee in self._callees().values())
        return {self.function.__code__.co_filename}.union(*theirs)

    def _seeing(self, replacements: dict[str, Any]) -> types.FunctionType:
        return types.FunctionType(self.function.__code__, self.function.__globals__ | replacements)


@functools.cache
def _compiled_plain() -> Any:
    import numba

    return numba.njit(lambda array: array, inline="always")


def kernel(function: Function) -> Function:
    """Mark a function that numba can compile. It takes its largest array first, by position."""
    return cast(Function, Kernel(cast(types.FunctionType, function)))
