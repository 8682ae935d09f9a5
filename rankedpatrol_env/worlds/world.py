"""The paper's world, in which nothing changes. Every other world overrides some of its methods.

A world works on many copies at once: the first axis of each array is the copy, and a single
environment is a batch of one. NumPy's broadcasting usually makes that invisible.
"""

import dataclasses
import functools
from typing import Any, ClassVar

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.envs.park_source import Parks
from rankedpatrol_env.envs.round import Round
from rankedpatrol_env.problem import Problem

METHODS = ("start", "chances", "score", "best", "move", "hidden", "tell")


@dataclasses.dataclass(frozen=True)
class World:
    """The fields of a subclass, a frozen dataclass, are further arguments of its environment."""

    defaults: ClassVar[dict[str, Any]] = {}  # For the usual arguments, such as `budget`.

    def start(self, parks: Parks) -> Floats:
        """The hidden state, with a row for each park. Every episode on a park begins from it."""
        return np.ones(parks.curves.shape[:2])

    def chances(self, state: Floats, now: Round) -> Floats:
        """(copies, N): the chance of a find under this round's patrol."""
        return now.usual

    def score(self, state: Floats, now: Round) -> tuple[Floats, Floats]:
        """What each location is worth in this round, and the noisy measure of it that is paid.

        The objective is Σ Γ_i worth_i, and the reward is Σ Γ_i paid_i.
        """
        return now.chances, now.snares.astype(np.float64)

    def best(self, state: Floats, now: Round) -> Floats:
        """(copies,): the objective that regret is measured from."""
        return now.optimum

    def move(self, state: Floats, now: Round) -> Floats:
        """The state of the next round. It may be `state` itself, changed in place."""
        return state

    def hidden(self, state: Floats) -> tuple[str, Floats, float] | None:
        """For a frame, from one copy's state: a name, a value for each location, and their top."""
        return None

    def tell(self, problem: Problem, seed: int) -> Problem:
        """What a planner knows of the park of this seed."""
        return problem

    @functools.cached_property
    def overridden(self) -> frozenset[str]:
        """The names of the methods in which this world differs from the paper's."""
        return overridden_by(type(self))


def overridden_by(world: type[World]) -> frozenset[str]:
    return frozenset(name for name in METHODS if getattr(world, name) is not getattr(World, name))
