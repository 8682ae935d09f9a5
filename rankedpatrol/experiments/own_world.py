"""A user's world as `--env` names it, in a form that can be sent to a worker."""

import dataclasses
import importlib
import operator
from typing import Any

from rankedpatrol.loading.entrants import user_code
from rankedpatrol.loading.fingerprint import fingerprint
from rankedpatrol.loading.recipes import FromObject
from rankedpatrol.loading.user_code import UserCode
from rankedpatrol_env import ENV_IDS, RankedPatrolEnv
from rankedpatrol_env.envs.own_worlds import environment, world_of
from rankedpatrol_env.envs.registry import our_class
from rankedpatrol_env.support import checks
from rankedpatrol_env.worlds.world import overridden_by


@dataclasses.dataclass(frozen=True)
class OwnWorld:
    identity: dict[str, Any]  # Runs are reused only while this stays the same.
    source: FromObject | tuple[UserCode, str, str]  # The class; or its code, module and name.

    def env_class(self) -> Any:
        if isinstance(self.source, FromObject):
            return environment(self.source.factory, RankedPatrolEnv)
        code, module, name = self.source
        with code.activated():
            world = operator.attrgetter(name)(importlib.import_module(module))
        return environment(world, RankedPatrolEnv)


def find_env(env: str) -> tuple[str, OwnWorld | None]:
    """The id of `Id-v0`, `file.py:Id-v0` or `module:Id-v0`, and its world if that is a user's."""
    place, _, env_id = str(env).rpartition(":")
    code = user_code(place) if place else None
    if place and code is None:
        importlib.import_module(place)
    if our_class(env_id):
        return env_id, None
    world = world_of(env_id)
    if world is None:
        if place:
            raise ValueError(f"{place} does not call rankedpatrol_env.register({env_id!r}, ...)")
        raise ValueError(
            f"unknown environment {env!r}.{checks.suggestion(env_id, ENV_IDS)} Choose from: "
            f"{', '.join(ENV_IDS)}; or name your own world's file, as in world.py:{env_id}"
        )
    # Stored runs of these worlds with no revision are not reused: their references may have
    # played on what `tell` gave, or have been reported under the wrong name.
    is_revised = "tell" in overridden_by(world) or getattr(world.traits, "optimum_has_bound", False)
    revision: dict[str, Any] = {"revision": 2} if is_revised else {}
    if code is None or "<locals>" in world.__qualname__:
        return env_id, OwnWorld({"world": fingerprint(world)} | revision, FromObject(world))
    source = code, world.__module__, world.__qualname__
    return env_id, OwnWorld({"world": code.digest()} | revision, source)
