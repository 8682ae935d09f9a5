"""The round that is being played, as a world sees it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.splitmix import uniforms


class Round:
    """Each array has a row for each copy. The simulator fills them in; a world only reads."""

    # What the parks hold. Copies that all share one park have just one row of these.
    curves: Floats  # μ: (parks, N, J).
    weights: Floats  # Γ: (parks, N).
    priority_weights: Floats  # p: (parks, N).
    density: Floats  # d: (G, parks, N).

    optimum: Floats  # The best objective on each copy's curves.
    chances: Floats  # What `World.chances` gave. It and `snares` are there from `score` on.

    def __init__(self, shape: tuple[int, int], effort_levels: Floats, budget: Budget) -> None:
        n_copies, n_locations = shape
        self.budget = budget
        self.shares: Floats = effort_levels / effort_levels[-1]  # Of the greatest effort, (J,).
        self.parks: Ints = np.zeros((n_copies, 1), np.int64)  # Each copy's row of `curves`.
        self.locations: Ints = np.arange(n_locations)
        self.keys: Ints = np.zeros(n_copies, np.int64)  # The seed of each episode's `luck`.
        self.t: Ints = np.zeros(n_copies, np.int64)  # The number of this round, from 1.
        self.levels: Ints = np.zeros(shape, np.int64)  # The patrol, within the budget.
        self.usual: Floats = np.zeros(shape)  # The chances on the park's own curves.
        self.snares: NDArray[np.int8] = np.zeros(shape, np.int8)
        self.paid: NDArray[Any] = self.snares  # The reward is Γ · this.
        self.total_regret: Floats = np.zeros(n_copies)  # Of the episode so far.

    @property
    def effort(self) -> Floats:
        """The patrol, as shares of the greatest effort."""
        return self.shares.take(self.levels)

    def luck(self, stream: int = 1) -> Floats:
        """A uniform number for each location. Streams are independent, and 0 decides the finds.

        Draw from this and not from a generator: all agents on one seed then get the same numbers.
        """
        if type(stream) is not int:
            stream = checks.whole("the stream in now.luck(stream)", stream)
        return uniforms.run(self.keys, self.t, len(self.locations), stream)
