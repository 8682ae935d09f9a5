"""What the single and the batched environment share: how they take and keep their arguments."""

import inspect
from typing import Any, ClassVar, NoReturn

from rankedpatrol_env import rendering
from rankedpatrol_env.envs import arguments, observations
from rankedpatrol_env.worlds.world import World


def refuse_to_change(name: str) -> NoReturn:
    raise AttributeError(
        f"{name} is fixed once the environment is made. Make another, as in "
        f"gym.make(env_id, {name}=...)"
    )


class _Argument:
    """An argument as an attribute, which can be read but not set."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, env: "ParkEnv | None", owner: type) -> Any:
        if env is None:
            return self
        if self._name in vars(env):
            return vars(env)[self._name]
        if self._name not in arguments.SETTINGS:
            return getattr(env._simulator.world, self._name)
        return getattr(env._simulator.first, self._name, getattr(env._settings, self._name))

    def __set__(self, env: "ParkEnv", value: object) -> None:
        if type(env).__module__.startswith("rankedpatrol_env."):
            refuse_to_change(self._name)
        vars(env)[self._name] = value  # A user's subclass may have an attribute of this name.


class _Signature:
    """Lets `help` and `inspect.signature` list the arguments that `**settings` stands for."""

    def __get__(self, env: object, owner: type["ParkEnv"]) -> inspect.Signature | None:
        if not owner.__init__.__module__.startswith("rankedpatrol_env."):
            return None  # A user's subclass has a constructor of its own.
        _self, *named, _settings = inspect.signature(owner.__init__).parameters.values()
        return inspect.Signature([*named, *arguments.parameters(owner.world).values()])


class ParkEnv:
    """A subclass chooses its dynamics by setting `world`."""

    world: ClassVar[type[World]] = World
    __signature__ = _Signature()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in arguments.parameters(cls.world):
            if not hasattr(cls, name):
                setattr(cls, name, _Argument(name))

    def _set_up(self, n_copies: int, given: dict[str, Any]) -> None:
        self._settings, world = arguments.split(self.world, given, type(self).__name__)
        self._simulator = arguments.build_simulator(n_copies, self._settings, world)
        self._observer = observations.Observer(self._settings.observation, self._simulator)
        self.render_mode = rendering.checked_mode(self._settings.render_mode)
