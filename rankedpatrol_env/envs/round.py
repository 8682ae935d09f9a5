"""The round that is being played, as a world sees it."""

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.envs import kernels
from rankedpatrol_env.oracle.budget import Budget


class Round:
    """Each array has a row for each copy. The simulator fills them in; a world only reads."""

    curves: Floats  # The parks' own, (copies, N, J). Copies that share a park have just one row,
    weights: Floats  # and so has Γ.
    optimum: Floats  # The best objective on those curves.
    chances: Floats  # What `World.chances` gave. It and `snares` are there from `score` on.

    def __init__(self, shape: tuple[int, int], effort_levels: Floats, budget: Budget) -> None:
        self.budget = budget
        self.shares: Floats = effort_levels / effort_levels[-1]  # Of the greatest effort, (J,).
        self.t: Ints = np.zeros(shape[0], np.int64)  # The number of this round, from 1.
        self.levels: Ints = np.zeros(shape, np.int64)  # The patrol, within the budget.
        self.usual: Floats = np.zeros(shape)  # The chances on the park's own curves.
        self.snares: NDArray[np.int8] = np.zeros(shape, np.int8)
        self.keys: Ints = np.zeros(shape[0], np.int64)  # Of each episode's luck.

    @property
    def effort(self) -> Floats:
        """The patrol, as shares of the greatest effort."""
        return self.shares.take(self.levels)

    def luck(self, stream: int = 1) -> Floats:
        """A uniform number for each location, apart from the finds' and from other streams'.

        Draw from this and not from a generator: all agents on one seed then have the same luck.
        """
        numbers = np.empty(self.levels.shape)
        kernels.uniforms(numbers, self.keys, self.t, stream)
        return numbers
