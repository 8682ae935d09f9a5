"""What a run must not inherit from its process, and must not leave behind in it."""

import contextlib
import functools
import io
import os
import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from rankedpatrol_env.support.seeding import stream


@contextlib.contextmanager
def isolated(seed: int) -> Iterator[None]:
    """Seeded global generators and one thread. They, and other global settings, are put back."""
    with contextlib.ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        undo.callback(os.chdir, Path.cwd())
        undo.callback(_set_variables, dict(os.environ))
        undo.enter_context(warnings.catch_warnings())
        undo.enter_context(np.errstate(all="warn", under="ignore"))
        if torch := sys.modules.get("torch"):
            undo.callback(torch.set_rng_state, torch.get_rng_state())
            undo.callback(torch.set_num_threads, torch.get_num_threads())
            undo.callback(torch.set_default_dtype, torch.get_default_dtype())
            torch.set_num_threads(1)
            torch.set_default_dtype(torch.float32)
            undo.enter_context(torch.enable_grad())
        undo.enter_context(_thread_pools(len(sys.modules)).limit(limits=1))
        output: Any = sys.stdout
        if isinstance(output, io.TextIOWrapper) and output.errors != "backslashreplace":
            # An agent that prints λ must not fail where the output is cp1252.
            undo.callback(output.reconfigure, errors=output.errors)
            output.reconfigure(errors="backslashreplace")
        seed_globals(seed)
        yield


def seed_globals(seed: int) -> None:
    own = int(stream(seed, "global").integers(2**32))
    random.seed(own)
    np.random.seed(own)  # noqa: NPY002
    if torch := sys.modules.get("torch"):
        torch.default_generator.manual_seed(own)


def governed() -> set[str]:
    """The loaded libraries that `isolated` takes charge of. One that loads within it is missed."""
    pools = _thread_pools(len(sys.modules)).lib_controllers
    return {pool.filepath for pool in pools} | (sys.modules.keys() & {"torch"})


@functools.lru_cache(maxsize=1)
def _thread_pools(n_modules: int) -> Any:
    """Finding them is slow, so look again only when something new has been imported."""
    return ThreadpoolController()


def _set_variables(variables: dict[str, str]) -> None:
    if os.environ != variables:
        for name in os.environ.keys() - variables.keys():
            del os.environ[name]
        os.environ.update(variables)
