"""The ways to build an agent for a run. Each can be sent to another process or machine."""

import contextlib
import dataclasses
import functools
import io
import operator
import sys
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import cloudpickle

import agents
from agents.rl.network import Network
from rankedpatrol.experiments.user_code import UserCode, is_library
from rankedpatrol_env import RankedPatrolEnv, World

Factory = Callable[..., Any]
"""Called as `factory(problem, seed=seed, **options)`, as an agent's class is."""


class Recipe(Protocol):
    def opened(self, env: RankedPatrolEnv) -> contextlib.AbstractContextManager[Factory]:
        """The factory, good for the length of the block."""


@dataclasses.dataclass(frozen=True)
class Named:
    """An agent of the zoo. This is the one place where the truth is handed out."""

    name: str

    @contextlib.contextmanager
    def opened(self, env: RankedPatrolEnv) -> Iterator[Factory]:
        truth: dict[str, Any] = {}
        if self.name in ("optimal", "myopic"):
            truth["park"] = env.park
            if env.world.chances is not World.chances or env.world.score is not World.score:
                truth["detection"] = env.current_worth
        yield functools.partial(agents.make, self.name, **truth)


@dataclasses.dataclass(frozen=True)
class FromSource:
    code: UserCode
    attribute: str

    @contextlib.contextmanager
    def opened(self, env: RankedPatrolEnv) -> Iterator[Factory]:
        with self.code.activated() as module:
            yield operator.attrgetter(self.attribute)(module)


@dataclasses.dataclass(frozen=True)
class FromObject:
    """A class or function. It travels by value unless every worker can import it."""

    factory: Factory

    def opened(self, env: RankedPatrolEnv) -> contextlib.AbstractContextManager[Factory]:
        return contextlib.nullcontext(self.factory)

    def __reduce__(self) -> tuple[Any, ...]:
        name = getattr(getattr(self.factory, "func", self.factory), "__module__", None) or ""
        with contextlib.ExitStack() as undo:
            by_value = cloudpickle.list_registry_pickle_by_value()
            if name in sys.modules and name not in by_value and not is_library(name):
                cloudpickle.register_pickle_by_value(sys.modules[name])
                undo.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
            return _unpickled, (cloudpickle.dumps(self.factory),)


def _unpickled(payload: bytes) -> FromObject:
    return FromObject(cloudpickle.loads(payload))


@dataclasses.dataclass(frozen=True)
class FromWeights:
    network: Network

    @contextlib.contextmanager
    def opened(self, env: RankedPatrolEnv) -> Iterator[Factory]:
        yield functools.partial(agents.make, "ppo-pretrained", weights=self.network)


@dataclasses.dataclass(frozen=True)
class FromModel:
    """The bytes of a Stable-Baselines3 zip."""

    archive: bytes

    @contextlib.contextmanager
    def opened(self, env: RankedPatrolEnv) -> Iterator[Factory]:
        yield functools.partial(agents.SB3Agent, model=self.model())

    def model(self) -> Any:
        return _model(self.archive)


@functools.lru_cache(maxsize=8)
def _model(archive: bytes) -> Any:
    from agents.rl.model_file import load_model

    return load_model(io.BytesIO(archive))
