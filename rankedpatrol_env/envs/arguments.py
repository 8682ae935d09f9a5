"""From the arguments of `gym.make` and of `reset` to a simulator. None is silently ignored."""

import dataclasses
import inspect
import sys
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from rankedpatrol_env import checks
from rankedpatrol_env.envs.park_source import ParkSource
from rankedpatrol_env.envs.simulator import Simulator
from rankedpatrol_env.families import FAMILIES
from rankedpatrol_env.worlds.world import World

SIZE = ("n_locations", "n_groups", "effort_levels")  # A user's park has its own.
TASK = ("budget", "horizon", "lam", "priority_scale", "group_weights", "location_weights")
FIXED_PARK = "park_seed does not change a park that has curves of its own"


def spell_out(env: Any, world: type[World]) -> None:
    """Give an environment's class its world's defaults, and a signature with all its arguments."""
    inherited = env.__init__
    usual = inspect.signature(inherited).parameters
    listed = {
        name: p.replace(default=world.defaults.get(name, p.default))
        for name, p in usual.items()
        if p.kind is not p.VAR_KEYWORD
    }
    for name, p in inspect.signature(world).parameters.items():
        if name in usual:
            raise ValueError(f"{world.__name__} cannot have a field called {name!r}")
        listed[name] = p.replace(kind=p.KEYWORD_ONLY)
    for name in world.defaults:
        checks.one_of(f"argument in {world.__name__}.defaults,", name, usual)

    def __init__(self: Any, *positional: Any, **arguments: Any) -> None:
        park = arguments.get("park", listed["park"].default)
        is_family = isinstance(park, str) and park in FAMILIES
        defaults = {k: v for k, v in world.defaults.items() if is_family or k not in SIZE}
        inherited(self, *positional, **defaults | arguments)

    __init__.__signature__ = inspect.Signature(list(listed.values()))  # type: ignore[attr-defined]
    env.__init__, env.__doc__ = __init__, env.__doc__ or world.__doc__


def build_simulator(n_copies: int, env: Any, given: dict[str, Any]) -> Simulator:
    """`given` holds the environment's arguments by name, and the world's under `further`."""
    own = [field.name for field in dataclasses.fields(env.world)]
    for name in given["further"].keys() - own:
        known = [key for key in (*given, *own) if key not in ("self", "further")]
        raise TypeError(
            f"{type(env).__name__} got an unexpected keyword argument {name!r}."
            + checks.suggestion(name, known)
        )
    source = ParkSource(given["park"], *(given[name] for name in SIZE))
    # A number is let pass, since one loop over seeds may serve families and files alike.
    if source.is_fixed and given["park_seed"] is None:
        warnings.warn(FIXED_PARK, stacklevel=3)
    task = {name: given[name] for name in TASK}
    return Simulator(n_copies, env.world(**given["further"]), source, given["park_seed"], task)


def episode_length(limit: int | None, horizon: int) -> int:
    """The rounds of an episode under `max_episode_steps`."""
    if limit is None or limit == -1:
        return horizon
    if checks.whole("max_episode_steps", limit, 1) > horizon:
        warnings.warn(
            f"max_episode_steps={limit} has no effect, because each episode ends at its horizon, "
            f"round {horizon}. For longer episodes, pass horizon={limit}",
            stacklevel=2,
        )
    return min(int(limit), horizon)


def limit_given_to_make() -> int | None:
    """`gym.make` keeps `max_episode_steps` to itself, so read it from the call in progress."""
    frame: Any = sys._getframe()
    while frame := frame.f_back:
        if (frame.f_globals.get("__name__"), frame.f_code.co_name) == _MAKE:
            given, spec = map(frame.f_locals.get, ("max_episode_steps", "env_spec"))
            return given or getattr(spec, "max_episode_steps", None)
    return None


_MAKE = "gymnasium.envs.registration", "make"


def asked_parks(
    simulator: Simulator, options: dict[str, Any] | None, known: Collection[str]
) -> list[int] | None:
    """Each copy's park seed from the options of `reset`, if they give any."""
    for name in [name for name in options or () if name not in known]:
        warnings.warn(
            f"reset() ignores the option {name!r}; it takes {' and '.join(known)}."
            + checks.suggestion(str(name), known),
            stacklevel=3,
        )
    asked, n_copies = (options or {}).get("park_seed"), simulator.shape[0]
    if asked is None:
        return None
    if simulator.source.is_fixed:
        warnings.warn(FIXED_PARK, stacklevel=3)
    seeds = list(asked) if np.ndim(asked) else [asked] * n_copies
    if len(seeds) != n_copies:
        raise ValueError(f"there are {len(seeds)} park seeds for {n_copies} environments")
    return [checks.whole("park_seed", seed) for seed in seeds]
