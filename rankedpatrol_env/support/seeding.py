"""Independent random streams from one integer."""

import zlib

import numpy as np

from rankedpatrol_env.support import checks

FIRST_TRAINING_SEED = 10_000
"""Parks from this seed upwards are for tuning and training. Those below are for reporting."""


def stream(seed: int | None, purpose: str) -> np.random.Generator:
    """A generator that shares nothing with another purpose's, or with `default_rng(seed)`."""
    entropy = None if seed is None else checks.whole("seed", seed)
    key = zlib.crc32(purpose.encode())
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(key,)))
