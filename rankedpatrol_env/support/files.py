"""Writing a file whole or not at all, and the version that every stored format carries."""

import contextlib
import io
import itertools
import os
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

PathLike = str | os.PathLike[str]
Output = tuple[PathLike, bytes | str]  # A file, and what it is to hold.


def write(path: PathLike, content: bytes | str, *, rescue: bool = True) -> None:
    """Replace a file in one step. If that fails, the old one stays and the error names it.

    With `rescue`, content that cannot go there is kept under another name, which the error gives.
    Text is written as UTF-8, and what that cannot hold, as in a broken file name, is spelt out.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(path).resolve()
    try:
        if target.exists() and not target.is_file():
            raise ValueError(f"{path} is a folder or a device; give the name of a file")
        _replace(target, data)
    except OSError as error:
        cause = f"not written: {(error.strerror or str(error)).rstrip('.')}."
        if isinstance(error, FileExistsError | NotADirectoryError):
            cause = "not written: a file stands where its folder should be."
        elif isinstance(error, PermissionError) and os.path.isfile(target):  # noqa: PTH113
            cause += " If it is open in a program such as Excel, close it."
        if rescue and (copy := _kept_elsewhere(Path(path), data)):
            cause += f" Its new content is kept in {copy}"
        kind = type(error) if type(error).__module__ == "builtins" else OSError
        raise kind(error.errno, cause, os.fspath(path)) from None


def write_all(outputs: Iterable[Output], *, rescue: bool = True, advice: str = "") -> None:
    """One file that cannot be written does not stop the others. The error names each."""
    failures: list[OSError] = []
    for path, content in outputs:
        try:
            write(path, content, rescue=rescue)
        except OSError as error:
            failures.append(error)
    if failures:
        first, *others = failures
        lines = [first.strerror, *(f"{e.filename}: {e.strerror}" for e in others), advice]
        raise type(first)(first.errno, "\n".join(filter(None, lines)), first.filename)


@contextlib.contextmanager
def atomic_write(path: PathLike) -> Iterator[IO[bytes]]:
    """A binary file that takes the place of `path` only once the block has ended without error."""
    buffer = io.BytesIO()
    yield buffer
    write(path, buffer.getvalue())


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    with _new_file(draft, data):
        if os.name != "nt" and target.exists():  # There a read-only draft could not be removed.
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


@contextlib.contextmanager
def _new_file(path: Path, data: bytes) -> Iterator[None]:
    """Write it through to the disk. It is removed again if that fails, or if the block does."""
    file = path.open("xb")
    try:
        with file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def _kept_elsewhere(path: Path, data: bytes) -> Path | None:
    """Beside the file, or else among the temporary files, which may be on another disk."""
    for beside in (True, False):
        with contextlib.suppress(OSError):
            place = path.parent if beside else Path(tempfile.mkdtemp(prefix="rankedpatrol-"))
            copies = (place / f"{path.stem}.unsaved-{k}{path.suffix}" for k in itertools.count(1))
            copy = next(copy for copy in copies if not copy.exists())
            with _new_file(copy, data):
                return copy
    return None


def check_format(header: Any, name: str, newest: int) -> int:
    """The version in a header such as `{"format": name, "version": 1}`, if we can read it."""
    if not isinstance(header, dict) or header.get("format") != name:
        raise ValueError(f"it is not in the {name} format")
    version = header.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"it is damaged: its format version is {version!r}")
    if version > newest:
        raise ValueError(
            f"it has format version {version}, newer than the version {newest} that this "
            "release reads; upgrade rankedpatrol"
        )
    return version
