"""Compiled kernels on disk: made once among all processes, and never trusted when stale or damaged.

numba's own cache notices only a change to a kernel's own file, and fails on a damaged entry. So
each kernel's folder has a seal: a digest of every source that went into it, and of the folder's
content. A folder whose seal does not match is emptied.

numba has no public hook for this. We replace a dispatcher's `compile`, and call `_cache.disable`.
A test pins both. Where either is missing, or compiling fails, the process runs uncompiled.
"""

import contextlib
import functools
import hashlib
import os
import sys
import types
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

SEAL = "seal"
_WAIT = "rankedpatrol: compiling kernels for speed, which can take half a minute."
COMPILING = f"{_WAIT} Later runs reuse them."
NO_CACHE = f"{_WAIT} No folder can be written to keep them in; NUMBA_CACHE_DIR names one."
WAITING = "rankedpatrol: waiting for another process that is compiling the kernels."


class NumbaUnusableError(RuntimeError):
    """numba could not compile or load a kernel."""


class Cache:
    """One kernel's folder. `sources` and `constants` are those of the kernel and all it calls."""

    def __init__(self, function: types.FunctionType, sources: set[str], constants: str) -> None:
        self._sources, self._constants = sorted(sources), constants.encode()
        self._root = root = _root(Path(function.__code__.co_filename).parent)
        # Installations and Pythons that share a root must not empty each other's folders.
        owner = f"{function.__code__.co_filename} {sys.version}".encode(errors="replace")
        name = f"{function.__name__}-{hashlib.sha256(owner).hexdigest()[:8]}"
        self.folder = root / name if root else None

    def is_filled(self) -> bool:
        return self.folder is not None and (self.folder / SEAL).exists()

    def dispatcher(self, function: types.FunctionType) -> Callable[..., Any]:
        """numba's compiled form of the function, with each compilation and load under guard."""
        with _blaming_numba():
            compiled = self._jitted(function)
            unguarded, stop_caching = compiled.compile, compiled._cache.disable

        def compile(signature: Any) -> Any:
            with _blaming_numba():
                try:
                    with self._guarded():
                        return unguarded(signature)
                except OSError:  # The disk is full, say. A kernel that cannot be kept still runs.
                    stop_caching()
                    return unguarded(signature)

        compiled.compile = compile
        return compiled  # type: ignore[no-any-return]

    def _jitted(self, function: types.FunctionType) -> Any:
        import numba

        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(self.folder)
        try:
            return numba.njit(function, cache=self.folder is not None, error_model="numpy")
        except RuntimeError:  # The function has no file, as in a notebook.
            return numba.njit(function, error_model="numpy")
        finally:
            numba.config.CACHE_DIR = usual

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        if self._root is None or self.folder is None:
            with _announcing(NO_CACHE):
                yield
            return
        with _locked(self._root), _announcing(COMPILING):
            seal = self.folder / SEAL
            if not seal.exists() or seal.read_bytes() != self._digest():
                for entry in self._entries():
                    entry.unlink()
            yield
            self.folder.mkdir(parents=True, exist_ok=True)
            seal.write_bytes(self._digest())

    def _entries(self) -> list[Path]:
        return sorted(self.folder.rglob("*.nb[ic]")) if self.folder else []

    def _digest(self) -> bytes:
        files = [path for path in (*map(Path, self._sources), *self._entries()) if path.is_file()]
        parts = [self._constants, *(path.read_bytes() for path in files)]
        return hashlib.sha256(b"\0".join(parts)).hexdigest().encode()


@contextlib.contextmanager
def _blaming_numba() -> Iterator[None]:
    try:
        yield
    except NumbaUnusableError:
        raise
    except Exception as error:
        first_line = str(error).partition("\n")[0]
        raise NumbaUnusableError(f"{type(error).__name__}: {first_line}") from error


@functools.cache
def _root(source_folder: Path) -> Path | None:
    """The first that can be written: NUMBA_CACHE_DIR, the code's folder, or the user's cache."""
    settings = (os.environ.get(name) for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"))
    users = next(filter(None, settings), None) or os.path.expanduser("~/.cache")  # noqa: PTH111
    ours = Path(__file__).parents[1]
    beside = ours if source_folder.is_relative_to(ours.parent) else source_folder
    places = os.environ.get("NUMBA_CACHE_DIR"), str(beside / "__pycache__"), users
    for place in filter(None, places):
        root = Path(place, "rankedpatrol-kernels").absolute()
        with contextlib.suppress(OSError):
            root.mkdir(parents=True, exist_ok=True)
            probe = root / f"probe-{uuid.uuid4().hex}"  # On Windows, tempfile would try for ever.
            probe.touch()
            probe.unlink()
            return root
    return None


@contextlib.contextmanager
def _locked(root: Path) -> Iterator[None]:
    """One process at a time. The others then find the kernel compiled, and only load it."""
    import filelock

    lock = _lock(root, os.getpid())
    with contextlib.ExitStack() as held:
        # With no lock, as on some network drives, the worst case is work done twice.
        with contextlib.suppress(OSError, NotImplementedError):
            try:
                held.enter_context(lock.acquire(timeout=1.5))
            except filelock.Timeout:
                _say_once(WAITING)
                held.enter_context(lock.acquire())
        yield


@functools.cache
def _lock(root: Path, process: int) -> Any:
    """One object for a process, so that a kernel's callees can enter it again."""
    import filelock

    return filelock.FileLock(root / "lock")


@contextlib.contextmanager
def _announcing(message: str) -> Iterator[None]:
    """Say why there is a wait, if numba really compiles within the block."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _say_once(message)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


_said: list[str] = []


def _say_once(message: str) -> None:
    if not _said:
        _said.append(message)
        print(message, file=sys.stderr, flush=True)
