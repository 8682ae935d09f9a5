"""A user's world as `--env` names it, in a form that can be sent to a worker."""

import dataclasses
import importlib
import operator
import pkgutil
from typing import Any

import gymnasium as gym

from rankedpatrol.loading.entrants import user_code
from rankedpatrol.loading.fingerprint import fingerprint
from rankedpatrol.loading.recipes import FromObject
from rankedpatrol.loading.user_code import UserCode
from rankedpatrol_env import ENV_IDS, RankedPatrolEnv
from rankedpatrol_env.envs.own_worlds import environment, world_of
from rankedpatrol_env.envs.single import ContinuousEnv, MultiObjectiveEnv
from rankedpatrol_env.gridworld import GridEnv
from rankedpatrol_env.support import checks


@dataclasses.dataclass(frozen=True)
class OwnWorld:
    identity: str  # Runs are reused only while this stays the same.
    source: FromObject | tuple[UserCode, str, str]  # The class; or its code, module and name.

    def env_class(self) -> Any:
        if isinstance(self.source, FromObject):
            return environment(self.source.factory, RankedPatrolEnv)
        code, module, name = self.source
        with code.activated():
            world = operator.attrgetter(name)(importlib.import_module(module))
        return environment(world, RankedPatrolEnv)


def own_world(env: str) -> tuple[str, OwnWorld]:
    """The id and the world of `Id-v0`, `file.py:Id-v0` or `module:Id-v0`."""
    place, _, env_id = str(env).rpartition(":")
    code = user_code(place) if place else None
    if place and code is None:
        importlib.import_module(place)
    world = world_of(env_id)
    if world is None:
        _refuse_ids_that_agents_cannot_play(env_id)
        if place:
            raise ValueError(f"{place} does not call rankedpatrol_env.register({env_id!r}, ...)")
        raise ValueError(
            f"unknown environment {env!r}.{checks.suggestion(env_id, ENV_IDS)} Choose from: "
            f"{', '.join(ENV_IDS)}; or name your own world's file, as in world.py:{env_id}"
        )
    if code is None or "<locals>" in world.__qualname__:
        return env_id, OwnWorld(fingerprint(world), FromObject(world))
    return env_id, OwnWorld(code.digest(), (code, world.__module__, world.__qualname__))


def _refuse_ids_that_agents_cannot_play(env_id: str) -> None:
    """Say what to use instead, for the ids that are not for `compare`, `train` and `grade`."""
    entry_point = getattr(gym.registry.get(env_id), "entry_point", None)
    if isinstance(entry_point, str) and entry_point.startswith("rankedpatrol_env."):
        entry_point = pkgutil.resolve_name(entry_point)
    if entry_point is GridEnv:
        raise ValueError(
            f"{env_id} is a gridworld, and is not for compare, train or grade, which play agents "
            "that spread effort over a park. Score a policy on it exactly, in Python: "
            f'gym.make("{env_id}").unwrapped.score(policy). See docs/gridworld.md'
        )
    if entry_point in (ContinuousEnv, MultiObjectiveEnv):
        raise ValueError(
            f"{env_id} is RankedPatrol-v0 in another form, for training by other libraries. Use "
            "RankedPatrol-v0 here, where --agent model.zip plays a Stable-Baselines3 model"
        )
