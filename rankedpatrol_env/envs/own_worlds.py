"""Environments for a world of a user's own."""

import functools
import pkgutil
from typing import Any

import gymnasium as gym

from rankedpatrol_env.envs.arguments import SETTINGS, parameters
from rankedpatrol_env.envs.single import RankedPatrolEnv
from rankedpatrol_env.envs.world_mistakes import check_class
from rankedpatrol_env.support import extras
from rankedpatrol_env.worlds.world import World

_WORLDS: dict[str, type[World]] = {}  # By entry point.


def register(env_id: str, world: type[World]) -> None:
    """Make `gym.make(env_id)`, `gym.make_vec(env_id)` and `compare --env` play a world of yours.

    The environment takes the arguments of `RankedPatrolEnv`, and the world's own fields.
    docs/own-world.md has an example.

    Args:
        env_id: A Gymnasium id, such as "Floods-v0". An id that this function registered before is
            replaced. Any other id that is taken raises a ValueError.
        world: A subclass of `World`. Pass the class, and not an instance.
    """
    check_class(world, SETTINGS)
    if env_id in gym.registry and world_of(env_id) is None:
        raise ValueError(f"the id {env_id!r} is taken; choose another")
    parameters(world, world.defaults)  # Refuses fields and defaults that do not fit.
    single, batch = (
        _entry_point(f"{__name__}:{kind} {world.__module__} {world.__qualname__} {env_id}", world)
        for kind in ("single", "batch")
    )
    gym.registry.pop(env_id, None)  # A notebook's cell may be run again.
    gym.register(env_id, single, vector_entry_point=batch if extras.HAS_BATCHES else None)


def world_of(env_id: str) -> type[World] | None:
    """The world that `register` was given for this id, if it was."""
    entry_point = getattr(gym.registry.get(env_id), "entry_point", None)
    return entry_point.world if isinstance(entry_point, _EntryPoint) else None


class _EntryPoint(str):
    """An entry point must be text for `spec.to_json()`. When pickled, this takes its world along.

    So a worker process can make a world that was defined in a notebook, which it cannot import.
    """

    world: type[World]

    def __reduce__(self) -> tuple[Any, ...]:
        return _entry_point, (str(self), self.world)

    def __deepcopy__(self, memo: object) -> "_EntryPoint":
        return self


def _entry_point(text: str, world: type[World]) -> _EntryPoint:
    entry_point = _EntryPoint(text)
    entry_point.world = _WORLDS[text] = world
    return entry_point


def __getattr__(name: str) -> Any:
    """Gymnasium looks up an entry point here. A world that is not registered yet is imported."""
    kind, *place = name.split(" ")
    if len(place) != 3:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module, class_name, env_id = place
    world: Any = _WORLDS.get(f"{__name__}:{name}")
    try:
        world = world or pkgutil.resolve_name(f"{module}:{class_name}")
    except (ImportError, AttributeError, ValueError):
        raise ValueError(
            f"the world {class_name} cannot be imported from {module}. Define it, and call "
            f"rankedpatrol_env.register({env_id!r}, {class_name}) first"
        ) from None
    if kind == "single":
        return environment(world, RankedPatrolEnv)
    from rankedpatrol_env.envs.batched import RankedPatrolVectorEnv

    return environment(world, RankedPatrolVectorEnv)


@functools.lru_cache(maxsize=32)
def environment(world: Any, base: Any) -> Any:
    """The subclass of `base` that plays a world. It cannot be imported, so it pickles by world."""

    def reduce(env: Any) -> tuple[Any, ...]:
        return _blank, (world, base), vars(env)

    members = {"__module__": __name__, "__doc__": world.__doc__, "__reduce__": reduce}
    return type(f"{world.__name__}Env", (base,), members | {"world": world})


def _blank(world: Any, base: Any) -> Any:
    return object.__new__(environment(world, base))
