"""The three forms of observation: "dict", "flat" and "belief"."""

from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints, Observation, Singles
from rankedpatrol_env.compiled import kernel
from rankedpatrol_env.envs.simulator import Simulator

FORMS = ("dict", "flat", "belief")
LARGEST = float(np.finfo(np.float32).max) / 4
# The belief opens with these, N numbers each. `visits` and `find_rates` follow, then the time.
LEVEL, SNARE, WEIGHT, LATELY, PRESSURE, N_BLOCKS = range(6)
FADING = 0.8  # The share of `lately` and of `pressure` that lasts another round.


def observation_space(form: str, n: int, n_levels: int) -> spaces.Space[Any]:
    """One copy's."""
    if checks.one_of("observation", form, FORMS) == "dict":
        levels = spaces.Box(0, n_levels - 1, (n,), np.int64)
        return spaces.Dict(levels=levels, snares=spaces.MultiBinary(n))
    if form == "flat":
        return spaces.Box(0, np.repeat(np.array([n_levels - 1, 1], np.float32), n))
    high = np.ones(n * (N_BLOCKS + 2 * n_levels) + 2, np.float32)
    low = np.zeros_like(high)
    low[WEIGHT * n : (WEIGHT + 1) * n], high[WEIGHT * n : (WEIGHT + 1) * n] = -LARGEST, LARGEST
    return spaces.Box(low, high)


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


def flat(levels: Ints, snares: NDArray[np.int8]) -> Singles:
    return np.concatenate([levels, snares], axis=-1, dtype=np.float32)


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


@kernel
def _remember(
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
        whole = max(horizon, rounds[c])  # A replayed history may be longer than the horizon.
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
    """Tiny numbers become 0, since arithmetic on the tiniest is very slow."""
    return FADING * np.float64(value) if value > 1e-12 else 0.0


class Observer:
    """Shows a simulator's copies in one form."""

    def __init__(self, form: str, simulator: Simulator) -> None:
        problem, self._now, self._form = simulator.first, simulator.now, form
        self.space = observation_space(form, problem.n_locations, problem.n_levels)
        self._beliefs = None
        if form == "belief":
            self._beliefs = Beliefs(*simulator.shape, problem.effort_levels, problem.horizon)

    def reset(self, copies: list[int]) -> None:
        if self._beliefs is not None:
            weights = self._now.weights
            self._beliefs.reset(copies, weights if len(weights) == 1 else weights[copies])

    def add(self) -> None:
        if self._beliefs is not None:
            self._beliefs.add(self._now.levels, self._now.snares)

    def show(self, copies: int | slice) -> Any:
        now = self._now
        if self._form == "dict":
            return {"levels": now.levels[copies].copy(), "snares": now.snares[copies].copy()}
        if self._beliefs is None:
            return flat(now.levels[copies], now.snares[copies])
        return self._beliefs.values[copies].copy()


class Memory:
    """One episode, from observations in the "dict" form, shown in any form."""

    def __init__(self, weights: Floats, effort_levels: Floats, horizon: int) -> None:
        self._shape = len(weights), len(effort_levels)
        self._levels, self._snares = np.zeros(len(weights), np.int64), np.zeros(len(weights), "b")
        self._beliefs = Beliefs(1, len(weights), effort_levels, horizon)
        self._beliefs.reset([0], weights)

    def add(self, obs: Observation) -> None:
        n, n_levels = self._shape
        levels = checks.indices('obs["levels"]', obs["levels"], (n,), n_levels)
        self._snares = checks.indices('obs["snares"]', obs["snares"], (n,), 2).astype(np.int8)
        self._levels = levels
        self._beliefs.add(levels[None], self._snares[None])

    def shown(self, form: str) -> Any:
        """A form of `FORMS`, or "wrapper" for the Dict of `BeliefObservation`."""
        if form == "flat":
            return flat(self._levels, self._snares)
        belief = self._beliefs.values[0].copy()
        if form == "belief":
            return belief
        last = {"levels": self._levels.copy(), "snares": self._snares.copy()}
        if form == "dict":
            return last
        parts = belief_parts(belief, self._shape[0])
        return last | {
            key: parts[key].ravel() for key in ("visits", "find_rates", "weights", "time")
        }
