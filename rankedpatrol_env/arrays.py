"""Names for the array types that the three packages pass around."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Generators = Sequence[np.random.Generator]
Observation = dict[str, NDArray[Any]]

Scalar = TypeVar("Scalar", bound=np.generic)


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Lock an array that the caller owns, and return it."""
    array.flags.writeable = False
    return array
