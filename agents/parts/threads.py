"""One thread for linear algebra.

Our matrices have a few hundred columns, so more threads gain little. On a busy machine they spin
while they wait for each other, and a round takes up to ten times as long.
"""

import contextlib
import functools
import importlib
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """Use one thread within a `with` block or a decorated function, then restore the setting."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield


@functools.cache
def _libraries() -> Any:
    """Finding the libraries is slow. SciPy brings a BLAS of its own, so it is loaded first."""
    from threadpoolctl import ThreadpoolController

    importlib.import_module("scipy.linalg")
    return ThreadpoolController()
