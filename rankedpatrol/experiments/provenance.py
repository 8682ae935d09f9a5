"""What really made a run: the content of our code, and the libraries around it."""

import contextlib
import functools
import hashlib
import importlib
import importlib.metadata
import platform
from pathlib import Path

from rankedpatrol.loading.user_code import OUR_PACKAGES

LIBRARIES = ("rankedpatrol", "gymnasium", "numpy", "scipy", "numba", "pulp", "highspy", "torch",
             "stable-baselines3", "sb3-contrib", "scikit-learn")  # fmt: skip


def code_on_disk() -> str:
    """A digest of our source and shipped weights, the same wherever and however it is installed."""
    digest = hashlib.sha256()
    for package in OUR_PACKAGES:
        root = Path(str(importlib.import_module(package).__file__)).parent
        found = (path for pattern in ("*.py", "*.npz") for path in root.rglob(pattern))
        for name, path in sorted((path.relative_to(root).as_posix(), path) for path in found):
            if "/." not in f"/{name}":  # An editor's backups are no code of ours.
                digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


CODE = code_on_disk()  # As this process loaded it.


def running_code() -> str:
    """`CODE`, unless the files have changed since: modules that load later would then differ."""
    return CODE if code_on_disk() == CODE else f"{CODE}, changed on disk since it started"


@functools.cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "code": CODE}
    for name in LIBRARIES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    return found
