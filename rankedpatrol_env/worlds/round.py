"""What a round is played from: the parks' constants, the episodes' state, and the patrol."""

import dataclasses
import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.splitmix import uniforms


class ParkArrays(NamedTuple):
    """What no round changes, with a row for each copy. Copies that share a park share one row."""

    budget: Budget
    shares: Floats  # (J,): each level's share of the greatest effort.
    curves: Floats  # μ: (parks, N, J).
    weights: Floats  # Γ: (parks, N).
    priority_weights: Floats  # p: (parks, N).
    density: Floats  # d: (parks, G, N).
    optimum: Floats  # The best objective on each park's curves.
    start: Floats  # The world's first state on each park.

    def chances_under(self, levels: Ints) -> Floats:
        return self.curves.take(_first_levels(self.curves.shape) + levels)

    def of_copies(self, copies: list[int]) -> "ParkArrays":
        if len(self.curves) == 1:
            return self
        return ParkArrays(self.budget, self.shares, *(array[copies] for array in self[2:]))

    def replaced(self, copies: list[int], new: "ParkArrays", n_copies: int) -> "ParkArrays":
        """The arrays of a batch in which `copies` have moved to the `new` parks."""
        if len(copies) == n_copies:
            return new
        arrays = [np.repeat(array, n_copies // len(array), axis=0) for array in self[2:]]
        for array, rows in zip(arrays, new[2:], strict=True):
            array[copies] = rows
        return ParkArrays(self.budget, self.shares, *arrays)


@functools.lru_cache(maxsize=8)
def _first_levels(shape: tuple[int, ...]) -> Ints:
    """(parks, N): where each curve begins in the flattened curves."""
    return np.arange(0, np.prod(shape), shape[2]).reshape(shape[:2])


@dataclasses.dataclass(slots=True)
class Episodes:
    """The state of each copy's episode. Only its methods, and the compiled round, write to it."""

    keys: Ints  # The seed of the episode's random numbers.
    t: Ints  # The rounds played.
    state: Floats  # The world's hidden state.
    levels: Ints  # The last round's patrol.
    snares: NDArray[np.int8]  # The last round's finds.
    total_regret: Floats

    @classmethod
    def at_start(cls, keys: Ints, parks: ParkArrays) -> "Episodes":
        state = np.repeat(parks.start, len(keys) // len(parks.start), axis=0)
        t, levels = np.zeros_like(keys), np.zeros((len(keys), parks.curves.shape[1]), np.int64)
        return cls(keys, t, state, levels, levels.astype(np.int8), np.zeros(len(keys)))

    def advance(self, now: "Round", state: Floats, regret: Floats) -> None:
        self.t, self.state, self.levels, self.snares = now.t, state, now.levels, now.snares
        self.total_regret = self.total_regret + regret

    def reseed(self, rng: np.random.Generator) -> None:
        self.keys = rng.integers(2**63, size=len(self.keys))

    def of_copies(self, copies: list[int]) -> "Episodes":
        return Episodes(*(getattr(self, name)[copies] for name in self.__slots__))

    def replace(self, copies: list[int], new: "Episodes") -> None:
        for name in self.__slots__:
            getattr(self, name)[copies] = getattr(new, name)


class Round:
    """`now`: the round that is being played, as a world reads it. `World` lists its parts."""

    chances: Floats
    paid: NDArray[Any]

    def __init__(
        self, parks: ParkArrays, episodes: Episodes, t: Ints, levels: Ints, usual: Floats
    ) -> None:
        self.park_arrays, self.weights, self.optimum = parks, parks.weights, parks.optimum
        self.keys, self.t, self.levels, self.usual = episodes.keys, t, levels, usual
        self.snares = episodes.snares  # Until this round's are drawn.

    @property
    def effort(self) -> Floats:
        """The patrol, as shares of the greatest effort."""
        return self.park_arrays.shares.take(self.levels)

    def luck(self, stream: int = 1) -> Floats:
        """A uniform number for each location. Streams are independent, and 0 decides the finds.

        Draw from this and not from a generator: all agents on one seed then get the same numbers.
        """
        if type(stream) is not int:
            stream = checks.whole("the stream in now.luck(stream)", stream)
        return uniforms.run(self.keys, self.t, self.levels.shape[1], stream)
