"""Environments for a world of a user's own."""

import functools
from typing import Any

import gymnasium as gym

from rankedpatrol_env import extras
from rankedpatrol_env.envs.single import RankedPatrolEnv
from rankedpatrol_env.worlds.world import World


def register(env_id: str, world: type[World]) -> None:
    """Make `gym.make(env_id)`, `gym.make_vec(env_id)` and `compare --env` play this world."""
    if not (isinstance(world, type) and issubclass(world, World)):
        raise ValueError(f"register needs a subclass of World, not {world!r}")
    if env_id in gym.registry and world_of(env_id) is None:
        raise ValueError(f"the id {env_id!r} is taken; choose another")
    own: Any = world
    gym.registry.pop(env_id, None)  # A notebook's cell may be run again.
    batched = None
    if extras.HAS_BATCHES:
        from rankedpatrol_env.envs.batched import RankedPatrolVectorEnv

        batched = environment(own, RankedPatrolVectorEnv)
    gym.register(env_id, environment(own, RankedPatrolEnv), vector_entry_point=batched)


def world_of(env_id: str) -> type[World] | None:
    """The world that `register` was given for this id, if it was."""
    return getattr(getattr(gym.registry.get(env_id), "entry_point", None), "world", None)


@functools.lru_cache(maxsize=32)
def environment(world: Any, base: Any) -> Any:
    """The subclass of `base` that plays a world. It has no module, so it pickles by its world."""

    def reduce(env: Any) -> tuple[Any, ...]:
        return _blank, (world, base), vars(env) | {"spec": None}

    return type(f"{world.__name__}Env", (base,), {"world": world, "__reduce__": reduce})


def _blank(world: Any, base: Any) -> Any:
    return object.__new__(environment(world, base))
