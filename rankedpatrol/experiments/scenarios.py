"""The settings that agents are compared on, and the named suites of them."""

import dataclasses
import hashlib
import inspect
import os
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

import gymnasium as gym
import numpy as np

from rankedpatrol_env import ENV_IDS, Park, RankedPatrolEnv, checks
from rankedpatrol_env.envs.park_source import open_park
from rankedpatrol_env.files import PathLike

STATIONARY, SEASONAL, DETERRENCE, FIELD = ENV_IDS


@dataclasses.dataclass(frozen=True)
class Scenario:
    """An environment and its arguments. Unless they fix `park_seed`, run k plays park k."""

    name: str
    lam: float
    arguments: dict[str, Any]
    env: str = STATIONARY

    def make(self, seed: int) -> RankedPatrolEnv:
        arguments: dict[str, Any] = {"park_seed": seed, "lam": self.lam} | self.arguments
        return cast(RankedPatrolEnv, gym.make(self.env, **arguments).unwrapped)

    def settings(self) -> dict[str, Any]:
        """Everything that decides its results, as JSON. A park stands as its digest."""
        return {"env": self.env} | {k: _plain(v) for k, v in sorted(self.arguments.items())}


def _plain(value: Any) -> Any:
    if isinstance(value, Park):
        return "sha256:" + hashlib.sha256(value.to_json().encode()).hexdigest()
    return np.asarray(value).tolist()


def scenarios(
    park: Park | PathLike | None = None,
    lam: float | Iterable[float] | None = None,
    env: str = STATIONARY,
    **arguments: Any,
) -> list[Scenario]:
    """One scenario for each λ. Settings that are impossible raise a ValueError here."""
    entry_point = gym.spec(checks.one_of("environment", env, ENV_IDS)).entry_point
    usual = {
        name: parameter.default
        for name, parameter in inspect.signature(
            pkgutil.resolve_name(str(entry_point))
        ).parameters.items()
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
    arguments = {"park": opened, "horizon": usual["horizon"], "budget": usual["budget"]} | arguments
    found = [Scenario(name, value, arguments, env) for value in lams]
    if arguments.get("park_seed", 0) is None or {"render_mode", "observation"} & arguments.keys():
        raise ValueError("a comparison takes no park_seed=None, render_mode or observation")
    try:
        found[0].make(0)
    except TypeError as error:
        unknown = re.search(r"unexpected keyword argument ('\w+'\.(?: Did.*?\?)?)", str(error))
        raise ValueError(f"{env} has no setting {unknown[1]}" if unknown else str(error)) from None
    return found


@dataclasses.dataclass(frozen=True)
class Suite:
    summary: str
    scenarios: tuple[Scenario, ...]


def _fixed(name: str, park: str, lam: float, env: str = STATIONARY, **changes: Any) -> Scenario:
    usual = {"park": park, "n_locations": 25, "effort_levels": 11, "budget": 5.0, "horizon": 500}
    return Scenario(name, lam, usual | changes, env)


def _field(park: str, lam: float) -> Scenario:
    size = {"n_locations": 1600, "effort_levels": (0, 1, 2, 4, 8), "budget": 480.0, "horizon": 36}
    return Scenario(park, lam, {"park": park} | size, FIELD)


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
