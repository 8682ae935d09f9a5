"""Writing a file whole or not at all, and the version that every stored format carries."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[IO[bytes]]:
    """A binary file that takes the place of `path` only once the block has ended without error."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise ValueError(f"{path} is a folder or a device; give the name of a file")
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 atomically. What it cannot hold, as in a broken file name, is spelt out."""
    with atomic_write(path) as file:
        file.write(text.encode(errors="backslashreplace"))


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
