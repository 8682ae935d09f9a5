"""When to compile. Code starts out uncompiled, and a process turns to numba once that pays.

Loading numba takes about a second, and a first compilation far longer, which is more than a small
job needs in all. So a process waits until uncompiled code has cost as much as switching would.

- A `kernel` is a small loop that numba can compile. Until the switch, Python interprets it.
- `twins` pairs a function in plain NumPy with a compiled one that gives the same bits.

Either way the arithmetic and its order are the same, so the results are identical.
"""

import functools
import importlib.util
import operator
import os
import sys
import time
import types
from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from rankedpatrol_env.support import checks, kernel_cache

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", covariant=True)
Array = TypeVar("Array", bound=np.ndarray[Any, Any])

SETTING, CHOICES = "RANKEDPATROL_COMPILE", ("auto", "always", "never")
# Seconds of uncompiled work before the switch, if the kernels are cached and if they are not.
PATIENCE_WARM, PATIENCE_COLD = 1.0, 2.0
LARGE = 20_000  # One call on this many numbers is no small job.
NO_NUMBA = (
    "rankedpatrol: numba {}, so nothing is compiled. The results are the same, but a step is "
    "several times slower, and the oracle about a hundred times."
)


class _Process:
    """Whether this process compiles."""

    def __init__(self) -> None:
        self.compiles: bool | None = None  # None while it may still switch.
        self.waited = 0.0  # Seconds spent in uncompiled code.
        self.used: set[_Switching] = set()

    def is_due(self, asker: "_Switching", arguments: tuple[Any, ...]) -> bool:
        if asker not in self.used:
            self.used.add(asker)
            choice = checks.one_of(SETTING, os.environ.get(SETTING) or "auto", CHOICES)
            if choice == "never":
                self.compiles = False
            elif choice == "always" or not _has_numba():
                self.switch()
        if self.compiles is None and (
            self.waited > PATIENCE_COLD
            or getattr(arguments[0], "size", 0) > LARGE
            or (self.waited > PATIENCE_WARM and asker.is_cached())
        ):
            self.switch()
        return bool(self.compiles)

    def switch(self) -> None:
        if self.compiles is not None or os.environ.get(SETTING) == "never":
            return
        try:
            import numba
        except (ImportError, OSError):
            self.give_up("is not available")
        else:
            self.compiles = not numba.config.DISABLE_JIT

    def give_up(self, reason: str) -> None:
        """Run uncompiled from now on."""
        self.compiles = False
        for function in self.used:
            function.run = function.run_until_due
        print(NO_NUMBA.format(reason), file=sys.stderr)


_process = _Process()


def _has_numba() -> bool:
    try:
        return importlib.util.find_spec("numba") is not None
    except ImportError:
        return False


def compile_from_now() -> None:
    """Switch at once: for work that is long, or that is timed."""
    _process.switch()


def is_compiling() -> bool:
    """Whether this process has switched, and numba works."""
    return bool(_process.compiles)


def plain(array: Array) -> Array:
    """In a kernel: the same array, but quicker to index one number at a time when interpreted."""
    return cast(Array, memoryview(array))  # type: ignore[arg-type]


class _Switching:
    """A function that calls `uncompiled` until the process switches, and then `compiled`."""

    def __init__(self) -> None:
        self.run: Callable[..., Any] = self.run_until_due

    __call__ = property(operator.attrgetter("run"))  # A method would slow each call by a tenth.

    @property
    def compiled(self) -> Callable[..., Any]:
        raise NotImplementedError

    def is_cached(self) -> bool:
        raise NotImplementedError

    def run_until_due(self, *arguments: Any) -> Any:
        if _process.is_due(self, arguments):
            try:
                self.run = self.compiled
                return self.run(*arguments)
            except kernel_cache.NumbaUnusableError as error:  # The kernel has not run yet.
                _process.give_up(f"cannot be used ({error})")
        before, began = _process.waited, time.perf_counter()
        result = self.uncompiled(*arguments)
        _process.waited = before + time.perf_counter() - began
        return result

    uncompiled: Callable[..., Any]


class Kernel(_Switching):
    """A loop in two forms. Each form calls the same form of other kernels directly."""

    def __init__(self, function: types.FunctionType) -> None:
        super().__init__()
        functools.update_wrapper(self, function)
        self.function, self.uncompiled = function, self._interpret

    def __reduce__(self) -> str:
        return self.function.__qualname__

    def is_cached(self) -> bool:
        return self.cache.is_filled()

    def _interpret(self, *arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # Compiled code overflows in silence too.
            return self.interpreted(*arguments)

    @functools.cached_property
    def interpreted(self) -> Callable[..., Any]:
        return self._seeing({name: k.interpreted for name, k in _callees(self.function).items()})

    @functools.cached_property
    def compiled(self) -> Callable[..., Any]:
        callees = {name: k.compiled for name, k in _callees(self.function).items()}
        return self.cache.dispatcher(self._seeing(callees | {"plain": _compiled_plain()}))

    @functools.cached_property
    def cache(self) -> kernel_cache.Cache:
        functions = self._with_callees()
        sources = {__file__, *(function.__code__.co_filename for function in functions)}
        return kernel_cache.Cache(self.function, sources, repr(list(map(_constants, functions))))

    def _with_callees(self) -> list[types.FunctionType]:
        theirs = (callee._with_callees() for callee in _callees(self.function).values())
        return [self.function, *(function for functions in theirs for function in functions)]

    def _seeing(self, replacements: dict[str, Any]) -> types.FunctionType:
        return types.FunctionType(self.function.__code__, self.function.__globals__ | replacements)


class _Twins(_Switching):
    def __init__(self, in_numpy: Callable[..., Any], twin: Any) -> None:
        super().__init__()
        self.uncompiled, self._twin = in_numpy, twin

    @property
    def compiled(self) -> Callable[..., Any]:
        twin: Callable[..., Any] = self._twin
        return twin.compiled if isinstance(twin, Kernel) else twin

    def is_cached(self) -> bool:
        kernels = [self._twin] if isinstance(self._twin, Kernel) else _callees(self._twin).values()
        return any(one.is_cached() for one in kernels)


def _globals_read(function: types.FunctionType, kind: Any) -> dict[str, Any]:
    known = function.__globals__
    names = function.__code__.co_names
    return {name: known[name] for name in names if isinstance(known.get(name), kind)}


def _callees(function: types.FunctionType) -> dict[str, Kernel]:
    return _globals_read(function, Kernel)


def _constants(function: types.FunctionType) -> dict[str, Any]:
    """The global constants that numba builds into the kernel, whichever file defines them."""
    return _globals_read(function, int | float | str | np.generic)


@functools.cache
def _compiled_plain() -> Any:
    import numba

    return numba.njit(lambda array: array, inline="always")


class Switchable(Protocol[Arguments, Result]):
    """What `kernel` and `twins` return. `f.run(x)` is a quicker `f(x)`, but not within a kernel."""

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result: ...

    def run(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result: ...


def kernel(function: Callable[Arguments, Result]) -> Switchable[Arguments, Result]:
    """Mark a function that numba can compile. It takes its largest array first, by position."""
    return Kernel(cast(types.FunctionType, function))


def twins(
    in_numpy: Callable[Arguments, Result], twin: Callable[..., Any]
) -> Switchable[Arguments, Result]:
    """`in_numpy` until the switch, and then `twin`: a kernel, or a function that calls kernels."""
    return _Twins(in_numpy, twin)
