"""The settings that agents are compared on."""

import dataclasses
import functools
import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

import numpy as np

from agents.parts import family_prior
from rankedpatrol.experiments.own_world import OwnWorld, find_env
from rankedpatrol.loading.entrants import Entrant
from rankedpatrol.loading.fingerprint import fingerprint
from rankedpatrol_env import Park, RankedPatrolEnv, Traits
from rankedpatrol_env.envs.arguments import unknown_argument
from rankedpatrol_env.envs.registry import our_class
from rankedpatrol_env.families.source import open_park
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike
from rankedpatrol_env.worlds.actions import LEVELS
from rankedpatrol_env.worlds.stationary import Stationary
from rankedpatrol_env.worlds.world import traits_of


@dataclasses.dataclass(frozen=True)
class Scenario:
    """An environment and its arguments. Unless they fix `park_seed`, run k plays park k."""

    name: str
    lam: float
    arguments: dict[str, Any]
    env: str
    world: OwnWorld | None = None  # If `env` is a user's.

    def make(self, seed: int) -> RankedPatrolEnv:
        arguments: dict[str, Any] = {"park_seed": seed, "lam": self.lam} | self.arguments
        return _env_class(self.env, self.world)(**arguments)

    @functools.cached_property
    def traits(self) -> Traits:
        return traits_of(_env_class(self.env, self.world).world)

    @property
    def family(self) -> str | None:
        park = self.arguments["park"]
        return park if isinstance(park, str) else None

    @functools.cached_property
    def prior(self) -> family_prior.FamilyPrior:
        """The fit that `prior-only` plays on. Once it is made, it goes to workers with the rest."""
        env = self.make(0)
        return family_prior.fit(str(self.family), env.true_problem, env._simulator.world)

    def options_of(self, entrant: Entrant) -> dict[str, Any]:
        return ({"family": self.prior} if entrant.knows_family else {}) | entrant.options

    @property
    def takes_levels(self) -> bool:
        """Whether an action is a level for each location."""
        return _env_class(self.env, self.world).world.action_form == LEVELS

    @functools.cached_property
    def description(self) -> dict[str, Any]:
        """What a result folder knows the scenario by."""
        return {"name": self.name, "lam": self.lam, "settings": self.settings()}

    def settings(self) -> dict[str, Any]:
        """Everything that decides its results, as JSON. A park or a world stands as its digest."""
        world = self.world.identity if self.world else {}
        return {"env": self.env} | world | {k: _plain(v) for k, v in sorted(self.arguments.items())}


def _env_class(env: str, world: OwnWorld | None) -> type[RankedPatrolEnv]:
    found = world.env_class() if world else our_class(env)
    return cast(type[RankedPatrolEnv], found)


def _plain(value: Any) -> Any:
    if isinstance(value, Park):
        return "sha256:" + hashlib.sha256(value.to_json().encode()).hexdigest()
    return fingerprint(value) if callable(value) else np.asarray(value).tolist()


def scenarios(
    park: Park | PathLike | None = None,
    lam: float | Iterable[float] | None = None,
    env: str = "RankedPatrol-v0",
    **arguments: Any,
) -> list[Scenario]:
    """One scenario for each λ. Settings that are impossible raise a ValueError here."""
    env, world = find_env(env)
    env_class = _env_class(env, world)
    rules = env_class.world
    if unknown := unknown_argument(rules, arguments):
        raise ValueError(f"{env} has no setting {unknown}")
    usual = {name: parameter.default for name, parameter in env_class._parameters().items()}
    park, lam = usual["park"] if park is None else park, usual["lam"] if lam is None else lam
    opened = open_park(park)
    name = opened if isinstance(opened, str) else "park"
    if isinstance(opened, Park) and isinstance(park, str | os.PathLike):
        name = Path(park).stem
    if rules is not Stationary:
        name += "-" + re.sub(r"^RankedPatrol|-v\d+$", "", env).lower()
    if arguments.get("other_park") is not None:
        arguments["other_park"] = open_park(arguments["other_park"])
    given = lam if isinstance(lam, Iterable) and not isinstance(lam, str) else [lam]
    lams = sorted({checks.number("lam (λ)", value, 0, 1) for value in given})
    if not lams:
        raise ValueError("lam holds no value")
    sizes = {name: usual[name] for name in ("horizon", "budget") if name in usual}
    arguments = {"park": opened} | sizes | arguments
    found = [Scenario(name, value, arguments, env, world) for value in lams]
    if arguments.get("park_seed", 0) is None or {"render_mode", "observation"} & arguments.keys():
        raise ValueError("a comparison takes no park_seed=None, render_mode or observation")
    try:
        found[0].make(0)
    except TypeError as error:
        raise ValueError(str(error)) from None
    return found
