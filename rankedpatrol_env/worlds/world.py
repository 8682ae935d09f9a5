"""The paper's world, in which nothing changes. Every other world overrides some of its methods.

A world works on many copies at once: the first axis of each array is the copy, and a single
environment is a batch of one. NumPy's broadcasting usually makes that invisible.
"""

import dataclasses
import functools
from typing import Any, ClassVar

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.round import Round

METHODS = ("start", "chances", "score", "best", "move", "hidden", "tell")


@dataclasses.dataclass(frozen=True)
class World:
    """The dynamics of an environment. This base class is the paper's world, which never changes.

    A subclass overrides some methods, and `register` makes an environment of it. If the subclass is
    a frozen dataclass, its fields are further arguments of `gym.make`. docs/own-world.md has an
    example.

    A world plays many copies at once, so each array has a row for each copy. Its methods get the
    round as `now`, which holds:

    - `now.t`: the round's number in each copy, from 1.
    - `now.levels` and `now.effort`: the patrol, as level indices and as shares of the greatest
      effort.
    - `now.usual`: the chances of a find under that patrol, on the park's own curves.
    - `now.chances` and `now.snares`: what `chances` gave, and the finds drawn from it. They are
      for `score`, `best` and `move`.
    - `now.weights`: Γ, the worth of a find at each location.
    - `now.luck()`: a uniform random number for each location, the same for every agent on a seed.
      `now.luck(2)` gives independent ones.

    Attributes:
        defaults: A class attribute that changes the defaults of the usual arguments, as in
            `{"budget": 2}`.
    """

    defaults: ClassVar[dict[str, Any]] = {}

    def start(self, parks: Parks) -> Floats:
        """The hidden state that every episode on a park begins from.

        Args:
            parks: Several parks, as `parks.curves` (parks, N, J), `parks.density` (parks, G, N),
                `parks.effort_levels` and `parks.seeds`. For a random state, draw each row from a
                generator with that park's seed.

        Returns:
            An array of floats with a row for each park. By default, a 1 for each location.
        """
        return np.ones(parks.curves.shape[:2])

    def chances(self, state: Floats, now: Round) -> Floats:
        """The chance of a find at each location under this round's patrol.

        Args:
            state: The hidden state, with a row for each copy.
            now: The round, as `World` describes it.

        Returns:
            A (copies, N) array. By default, `now.usual`.
        """
        return now.usual

    def score(self, state: Floats, now: Round) -> tuple[Floats, Floats]:
        """What each location adds to this round's objective, and to its reward.

        Args:
            state: The hidden state, with a row for each copy.
            now: The round, as `World` describes it.

        Returns:
            Two (copies, N) arrays, `worth` and its noisy measure `paid`. With the weights Γ, the
            objective is Σ_i Γ_i worth_i and the reward is Σ_i Γ_i paid_i. By default, the chances
            and the finds.
        """
        return now.chances, now.snares.astype(np.float64)

    def best(self, state: Floats, now: Round) -> Floats:
        """The objective that this round's regret is measured from.

        Args:
            state: The hidden state, with a row for each copy.
            now: The round, as `World` describes it.

        Returns:
            A number for each copy. By default, the optimum on the park's own curves.
        """
        return now.optimum

    def move(self, state: Floats, now: Round) -> Floats:
        """Advance the state after a round. No other method may change it.

        Args:
            state: The hidden state, with a row for each copy.
            now: The round, as `World` describes it.

        Returns:
            The next round's state, which may be `state` changed in place. By default, no change.
        """
        return state

    def hidden(self, state: Floats) -> tuple[str, Floats, float] | None:
        """What a rendered frame shows of the hidden state.

        Args:
            state: One copy's row of the state.

        Returns:
            A name, a value for each location, and the top of their scale. By default None, which
            draws nothing.
        """
        return None

    def tell(self, problem: Problem, seed: int) -> Problem:
        """What a planner knows of a park in this world.

        Args:
            problem: The usual problem on that park.
            seed: The park's seed.

        Returns:
            The problem that agents get. By default, `problem` unchanged.
        """
        return problem

    @functools.cached_property
    def overridden(self) -> frozenset[str]:
        """The names of the methods in which this world differs from the paper's."""
        return overridden_by(type(self))


def overridden_by(world: type[World]) -> frozenset[str]:
    return frozenset(name for name in METHODS if getattr(world, name) is not getattr(World, name))
