"""Stable-Baselines3 and torch, which are optional."""

import contextlib
from collections.abc import Iterator

import numpy as np

from rankedpatrol_env.support import extras


def require_rl() -> None:
    """Raise an ImportError with the install command unless Stable-Baselines3 is there."""
    extras.require("stable_baselines3", "rl", "this needs Stable-Baselines3")
    extras.require_batches("our support for Stable-Baselines3")


@contextlib.contextmanager
def torch_stream(rng: np.random.Generator) -> Iterator[None]:
    """Let Stable-Baselines3, which uses the global generators, draw from an agent's own stream."""
    import torch

    seed = int(rng.integers(2**32))
    torch_state, numpy_state = torch.get_rng_state(), np.random.get_state()  # noqa: NPY002
    torch.default_generator.manual_seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    try:
        yield
    finally:
        torch.set_rng_state(torch_state)
        np.random.set_state(numpy_state)  # noqa: NPY002
