"""What a world is: the methods that make its dynamics, and what it says of itself.

A world works on many copies at once: the first axis of each array is the copy, and a single
environment is a batch of one. NumPy's broadcasting usually makes that invisible.
"""

import dataclasses
import functools
import inspect
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.actions import LEVELS, Levels
from rankedpatrol_env.worlds.round import Round

SHOWING = ("context", "hidden", "tell")  # These methods change what is seen, and not the park.
METHODS = ("start", "chances", "score", "best", "move", *SHOWING)


class Traits(NamedTuple):
    """What `compare` must know of a world. The defaults claim nothing, so they suit any world.

    Attributes:
        patrols_change_park: Whether a patrol can affect later rounds. If so, the best single round
            is reported as `myopic`, and not as `optimal`.
        optimum_has_bound: Whether `optimal` is a planner that is not exact, and has an upper bound.
            Only the worlds with snares that stay and with routes have such a planner.
        risk_is_simulated: Whether the risk is simulated even on a park whose curves are given.
        regret_note: What reports say of regret, if it is not measured from the best patrol.
    """

    patrols_change_park: bool = True
    optimum_has_bound: bool = False
    risk_is_simulated: bool = True
    regret_note: str = ""


@dataclasses.dataclass(frozen=True)
class World:
    """The dynamics of an environment. This base class has the paper's, which never change.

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
    - `now.optimum`: the best objective on the park's own curves.
    - `now.luck()`: a uniform random number for each location, the same for every agent on a seed.
      `now.luck(2)` gives independent ones.

    Attributes:
        defaults: A class attribute that changes the defaults of the usual arguments, as in
            `{"budget": 2}`.
        traits: A class attribute, with the world's `Traits`. A subclass that overrides any method
            but `context`, `hidden` and `tell` does not inherit them.
    """

    defaults: ClassVar[dict[str, Any]] = {}
    traits: ClassVar[Traits] = Traits()
    action_form: ClassVar[Levels] = LEVELS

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

    def context(self, state: Floats) -> Floats:
        """What agents see of the coming round, as `obs["context"]`.

        Args:
            state: The hidden state, from `start` or the latest `move`, with a row for each copy.

        Returns:
            A (copies, K) array, with the same K in every round. By default K is 0: no context.
        """
        return np.zeros((len(state), 0))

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
        """What agents are told of a park. Rewards, regret and the references use the truth.

        Args:
            problem: The true problem on that park.
            seed: The park's seed.

        Returns:
            The problem that agents get. By default, `problem` unchanged.
        """
        return problem

    def _with_rules(self, problem: Problem, seed: int) -> Problem:
        """The true problem: the usual one, with any rules of this world that a planner needs."""
        return problem

    @functools.cached_property
    def overridden(self) -> frozenset[str]:
        """The names of the methods in which this world differs from the paper's."""
        return overridden_by(type(self))


def overridden_by(world: type[World]) -> frozenset[str]:
    names = set(METHODS) - {field.name for field in dataclasses.fields(world)}
    return frozenset(name for name in names if getattr(world, name) is not getattr(World, name))


def changes_curves(world: type[World]) -> bool:
    """Whether a round can be worth anything but what the park's own curves say."""
    return bool(overridden_by(world) & {"chances", "score"})


def traits_of(world: type[World]) -> Traits:
    """Traits hold for the dynamics of the class that declared them, and for no others."""
    owner: Any = next(b for b in world.__mro__ if isinstance(vars(b).get("traits"), Traits))
    for name, method in inspect.getmembers(owner, inspect.isfunction):
        if name not in SHOWING and not name.startswith("__") and getattr(world, name) is not method:
            return Traits()
    return owner.traits  # type: ignore[no-any-return]
