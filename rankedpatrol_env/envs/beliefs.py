"""The belief: one vector that sums up all that has been seen in an episode."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints, Singles
from rankedpatrol_env.support.compiled import kernel, twins

# The belief opens with these, N numbers each. `visits` and `find_rates` follow, then the time.
LEVEL, SNARE, WEIGHT, LATELY, PRESSURE, N_BLOCKS = range(6)
FADING = 0.8  # The share of `lately` and of `pressure` that lasts another round.
TINY = 1e-12  # A smaller `lately` or `pressure` fades to 0, since denormal numbers are slow.


def belief_parts(belief: Any, n: int) -> dict[str, Any]:
    """A belief's parts by name, from an array or a tensor with any leading axes."""
    names = ("levels", "snares", "weights", "lately", "pressure")
    parts = {name: belief[..., k * n : (k + 1) * n] for k, name in enumerate(names)}
    tables = belief[..., N_BLOCKS * n : -2].reshape(*belief.shape[:-1], 2, n, -1)
    return parts | {
        "visits": tables[..., 0, :, :],
        "find_rates": tables[..., 1, :, :],
        "time": belief[..., -2:-1],
        "newness": belief[..., -1:],
    }


class Beliefs:
    """All that has been seen in each copy's episode. `values` has a row for each copy."""

    def __init__(self, n_copies: int, n: int, effort_levels: Floats, horizon: int) -> None:
        self._shares, self._horizon = effort_levels / effort_levels[-1], horizon
        self.values: Singles = np.zeros((n_copies, n * (N_BLOCKS + 2 * len(self._shares)) + 2), "f")
        self._counts = np.zeros((n_copies, n, len(self._shares), 2), np.uint32)  # Visits, finds.
        self._rounds = np.zeros(n_copies, np.int64)

    def reset(self, copies: list[int], weights: Floats) -> None:
        n = self._counts.shape[1]
        self.values[copies] = self._counts[copies] = self._rounds[copies] = 0
        self.values[copies, WEIGHT * n : (WEIGHT + 1) * n] = weights
        self.values[copies, -1] = 1

    def add(self, levels: Ints, snares: NDArray[np.int8]) -> None:
        """A round in every copy. The levels must be in range."""
        known = self._counts, self._rounds, self._shares, self._horizon
        _remember(self.values, levels, snares, *known)


def _remember_in_numpy(
    values: Singles,
    levels: Ints,
    snares: NDArray[np.int8],
    counts: NDArray[np.uint32],
    rounds: Ints,
    shares: Floats,
    horizon: int,
) -> None:
    n_copies, n, n_levels, _ = counts.shape
    belief, effort = belief_parts(values, n), shares[levels]
    played = np.arange(n_copies)[:, None], np.arange(n), levels
    visits, finds = counts[..., 0], counts[..., 1]
    visits[played] += 1
    finds[played] += snares > 0
    rounds += 1
    whole = np.maximum(horizon, rounds)  # A replayed history may be longer than the horizon.

    def faded(part: str) -> Floats:
        last = belief[part].astype(np.float64)
        return np.where(last > TINY, FADING * last, 0.0)

    belief["levels"][:], belief["snares"][:] = levels / (n_levels - 1), snares
    belief["lately"][:] = np.where(effort > 0, 1.0, faded("lately"))
    belief["pressure"][:] = faded("pressure") + (1 - FADING) * effort
    belief["visits"][:] = visits / whole[:, None, None]
    belief["find_rates"][played] = finds[played] / visits[played]
    belief["time"][:, 0], belief["newness"][:, 0] = rounds / whole, 1 / (1 + rounds)


@kernel
def _remember_compiled(
    values: Singles,
    levels: Ints,
    snares: NDArray[np.int8],
    counts: NDArray[np.uint32],
    rounds: Ints,
    shares: Floats,
    horizon: int,
) -> None:
    n_copies, n, n_levels, _ = counts.shape
    for c in range(n_copies):
        rounds[c] += 1
        whole = max(horizon, rounds[c])
        for i in range(n):
            j, lately, pressure = levels[c, i], LATELY * n + i, PRESSURE * n + i
            values[c, LEVEL * n + i], values[c, SNARE * n + i] = j / (n_levels - 1), snares[c, i]
            values[c, lately] = 1.0 if shares[j] > 0 else _faded(values[c, lately])
            values[c, pressure] = _faded(values[c, pressure]) + (1 - FADING) * shares[j]
            counts[c, i, j, 0] += 1
            counts[c, i, j, 1] += snares[c, i] > 0
            arm = N_BLOCKS * n + i * n_levels
            values[c, arm + n * n_levels + j] = counts[c, i, j, 1] / counts[c, i, j, 0]
            for k in range(n_levels) if whole > horizon else range(j, j + 1):
                values[c, arm + k] = counts[c, i, k, 0] / whole
        values[c, -2], values[c, -1] = rounds[c] / whole, 1 / (1 + rounds[c])


@kernel
def _faded(value: float) -> float:
    return FADING * np.float64(value) if np.float64(value) > TINY else 0.0


_remember = twins(_remember_in_numpy, _remember_compiled)
