"""The uniform random numbers of a round: one for each copy and location.

They come from SplitMix64 (Steele, Lea and Flood, 2014), whose number at any position can be
computed directly from a key. So a location's number in a round depends on nothing that an agent
does, and a thousand copies need no generator objects. One key gives many independent streams.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support.compiled import kernel, twins

STEP, MIX, REMIX = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))
BLOCK = 2048  # One small park draws about this many numbers at once, and keeps the later rounds'.


def _in_numpy(keys: Ints, t: Ints, n: int, stream: int) -> Floats:
    """(copies, n): the numbers of each copy's round t, counted from 1."""
    if len(keys) > 1 or n > BLOCK:
        return _splitmix(keys[:, None], stream, (t[:, None] - 1) * n + np.arange(n))
    block, row = divmod(t.item() - 1, BLOCK // n)
    return _block_of_rounds(keys.item(), stream, n, block)[row].copy()  # type: ignore[no-any-return]


@functools.lru_cache(maxsize=256)
def _block_of_rounds(key: int, stream: int, n: int, block: int) -> Floats:
    """(rounds, 1, n). On a small park, NumPy draws for many rounds as quickly as for one."""
    size = BLOCK // n * n
    return _splitmix(np.array([key]), stream, block * size + np.arange(size)).reshape(-1, 1, n)


def _splitmix(keys: Ints, stream: int, positions: Ints) -> Floats:
    """The arithmetic wraps round at 2⁶⁴."""
    start = keys.astype(np.uint64) + np.array([stream]).astype(np.uint64) * MIX
    z: NDArray[np.uint64] = start + (positions + 1).astype(np.uint64) * STEP
    z = (z ^ (z >> 30)) * MIX
    z = (z ^ (z >> 27)) * REMIX
    return ((z ^ (z >> 31)) >> 11) * 2.0**-53


@kernel
def uniform(key: int, stream: int, position: int) -> float:
    """`_splitmix` for one number."""
    z = np.uint64(key) + np.uint64(stream) * MIX + np.uint64(position + 1) * STEP
    z = (z ^ (z >> np.uint64(30))) * MIX
    z = (z ^ (z >> np.uint64(27))) * REMIX
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def _compiled(keys: Ints, t: Ints, n: int, stream: int) -> Floats:
    numbers = np.empty((len(keys), n))
    for c in range(len(keys)):
        key, first = keys[c], (t[c] - 1) * n
        for i in range(n):
            numbers[c, i] = uniform(key, stream, first + i)
    return numbers


uniforms = twins(_in_numpy, _compiled)
