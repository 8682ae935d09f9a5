"""A user's world behind checks, since the kernels that read its answers check nothing."""

import dataclasses
from typing import Any

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.envs.park_source import Parks
from rankedpatrol_env.envs.round import Round
from rankedpatrol_env.worlds.world import World


def checked(world: World) -> World:
    """Our own worlds have tests instead, which cost no time in a step."""
    return world if type(world).__module__.startswith(f"{__package__}.") else _Checked(world)


@dataclasses.dataclass(frozen=True)
class _Checked(World):
    inner: World

    def __post_init__(self) -> None:
        vars(self)["overridden"] = self.inner.overridden

    def start(self, parks: Parks) -> Floats:
        state = self.inner.start(parks)
        return self._numbers("start", state, (len(parks.seeds), *np.shape(state)[1:]), exact=True)

    def chances(self, state: Floats, now: Round) -> Floats:
        chances = self._numbers("chances", self.inner.chances(state, now), now.levels.shape)
        if len(wrong := chances[(chances < 0) | (chances > 1 + 1e-12)]):
            raise ValueError(
                f"{self._name('chances')} gave {wrong[0]:g}; a chance lies from 0 to 1"
            )
        return chances

    def score(self, state: Floats, now: Round) -> tuple[Floats, Floats]:
        answer: Any = self.inner.score(state, now)
        if not isinstance(answer, tuple) or len(answer) != 2:
            raise ValueError(f"{self._name('score')} must give two arrays: (worth, paid)")
        worth, paid = (self._numbers("score", part, now.levels.shape) for part in answer)
        return worth, paid

    def best(self, state: Floats, now: Round) -> Floats:
        return self._numbers("best", self.inner.best(state, now), now.t.shape)

    def move(self, state: Floats, now: Round) -> Floats:
        return self._numbers("move", self.inner.move(state, now), state.shape)

    def _name(self, method: str) -> str:
        return f"{type(self.inner).__name__}.{method}"

    def _numbers(
        self, method: str, answer: Any, shape: tuple[int, ...], exact: bool = False
    ) -> Floats:
        """A copy of the answer, which may leave out what is the same for all unless `exact`."""
        try:
            if answer is None or (exact and np.shape(answer) != shape):
                raise TypeError
            numbers = np.array(np.broadcast_to(answer, shape), np.float64, order="C")
        except (TypeError, ValueError):
            found = "None" if answer is None else f"shape {np.shape(answer)}"
            raise ValueError(
                f"{self._name(method)} must give numbers of shape {shape}, with a row for each "
                f"copy, not {found}"
            ) from None
        if not np.isfinite(numbers).all():
            raise ValueError(f"{self._name(method)} gave a number that is NaN or infinite")
        return numbers
