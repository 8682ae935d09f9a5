"""The settings that agents are compared on, and the named suites of them."""

import dataclasses
import hashlib
import os
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

import gymnasium as gym
import numpy as np

from rankedpatrol.experiments.own_world import OwnWorld, own_world
from rankedpatrol.loading.fingerprint import fingerprint
from rankedpatrol_env import ENV_IDS, Park, RankedPatrolEnv
from rankedpatrol_env.envs.arguments import unknown_argument
from rankedpatrol_env.families.source import open_park
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike

STATIONARY, SEASONAL, DETERRENCE, FIELD, SNARES, ROUTES = ENV_IDS


@dataclasses.dataclass(frozen=True)
class Scenario:
    """An environment and its arguments. Unless they fix `park_seed`, run k plays park k."""

    name: str
    lam: float
    arguments: dict[str, Any]
    env: str = STATIONARY
    world: OwnWorld | None = None  # If `env` is a user's.

    def make(self, seed: int) -> RankedPatrolEnv:
        arguments: dict[str, Any] = {"park_seed": seed, "lam": self.lam} | self.arguments
        return _env_class(self.env, self.world)(**arguments)

    def settings(self) -> dict[str, Any]:
        """Everything that decides its results, as JSON. A park or a world stands as its digest."""
        world = {"world": self.world.identity} if self.world else {}
        return {"env": self.env} | world | {k: _plain(v) for k, v in sorted(self.arguments.items())}


def _env_class(env: str, world: OwnWorld | None) -> type[RankedPatrolEnv]:
    found = world.env_class() if world else pkgutil.resolve_name(str(gym.spec(env).entry_point))
    return cast(type[RankedPatrolEnv], found)


def _plain(value: Any) -> Any:
    if isinstance(value, Park):
        return "sha256:" + hashlib.sha256(value.to_json().encode()).hexdigest()
    return fingerprint(value) if callable(value) else np.asarray(value).tolist()


def scenarios(
    park: Park | PathLike | None = None,
    lam: float | Iterable[float] | None = None,
    env: str = STATIONARY,
    **arguments: Any,
) -> list[Scenario]:
    """One scenario for each λ. Settings that are impossible raise a ValueError here."""
    env, world = (env, None) if env in ENV_IDS else own_world(env)
    rules = _env_class(env, world).world
    if unknown := unknown_argument(rules, arguments):
        raise ValueError(f"{env} has no setting {unknown}")
    usual = {
        name: parameter.default for name, parameter in _env_class(env, world)._parameters().items()
    }
    park, lam = usual["park"] if park is None else park, usual["lam"] if lam is None else lam
    opened = open_park(park)
    name = opened if isinstance(opened, str) else "park"
    if isinstance(opened, Park) and isinstance(park, str | os.PathLike):
        name = Path(park).stem
    if env not in (STATIONARY, FIELD):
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


@dataclasses.dataclass(frozen=True)
class Suite:
    summary: str
    scenarios: tuple[Scenario, ...]


REAL_SIZE = {"n_locations": 1600, "effort_levels": (0, 1, 2, 4, 8), "budget": 480.0, "horizon": 36}


def _fixed(name: str, park: str, lam: float, env: str = STATIONARY, **changes: Any) -> Scenario:
    usual = {"park": park, "n_locations": 25, "effort_levels": 11, "budget": 5.0, "horizon": 500}
    return Scenario(name, lam, usual | changes, env)


def _snares(name: str, park: str, lam: float = 0.5, **changes: Any) -> Scenario:
    rules = {"detectability": 0.6, "persistence": 0.9, "deterrence": 0.5, "memory": 0.7}
    return _fixed(name, park, lam, SNARES, **{"budget": 2.0, "horizon": 200} | rules | changes)


def _field(park: str, lam: float) -> Scenario:
    return Scenario(park, lam, {"park": park} | REAL_SIZE, FIELD)


def _routes(park: str) -> Scenario:
    size = {"n_locations": 1600, "effort_levels": tuple(range(9)), "horizon": 36}
    walks = {"posts": (407, 420, 433, 1207, 1220, 1233), "walks": 4, "walk_length": 20}
    return Scenario(f"{park}-routes", 0.8, {"park": park} | size | walks, ROUTES)


# A suite never changes. Different scenarios need a new name.
SUITES = {
    "standard-v0": Suite(
        "Both families at λ = 0.3 and 0.8, a tight budget, a short horizon, 100 locations",
        (
            _fixed("landscape", "landscape", 0.3),
            _fixed("landscape", "landscape", 0.8),
            _fixed("synthetic", "synthetic", 0.3),
            _fixed("synthetic", "synthetic", 0.8),
            _fixed("tight-budget", "landscape", 0.5, budget=1.5),
            _fixed("short-horizon", "synthetic", 0.5, horizon=100),
            _fixed("100-locations", "landscape", 0.5, n_locations=100, budget=20.0),
        ),
    ),
    "field-v0": Suite(
        "Parks of real size: the four field families at λ = 0.8, and field at λ = 0.3",
        (
            _field("field", 0.3),
            *(_field(f"field{kind}", 0.8) for kind in ("", "-dense", "-sparse", "-blind")),
        ),
    ),
    "routes-v0": Suite(
        "Patrols that are walked from six posts, on field, field-dense and field-sparse",
        tuple(_routes(park) for park in ("field", "field-dense", "field-sparse")),
    ),
    "snares-v0": Suite(
        "Snares that stay: both families, λ = 0.8, no deterrence, and a field park",
        (
            _snares("landscape-snares", "landscape"),
            _snares("landscape-snares", "landscape", 0.8),
            _snares("synthetic-snares", "synthetic"),
            _snares("no-deterrence", "landscape", deterrence=0.0),
            _snares("field-snares", "field", 0.8, **REAL_SIZE),
        ),
    ),
    "changing-v0": Suite(
        "Seasons and deterrence, each on both families",
        (
            *(
                _fixed(f"{park}-seasonal", park, 0.5, SEASONAL, period=3000, horizon=3000)
                for park in ("landscape", "synthetic")
            ),
            *(
                _fixed(f"{park}-deterrence", park, 0.5, DETERRENCE, deterrence=1.0, recovery=1.0)
                for park in ("landscape", "synthetic")
            ),
        ),
    ),
}
