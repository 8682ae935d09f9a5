"""A user's world behind checks, since the round that reads its answers checks nothing."""

import copy
import dataclasses
import reprlib
from typing import Any

import numpy as np

from rankedpatrol_env.arrays import Floats, read_only
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import World


def checked(world: World) -> World:
    """Our own worlds have tests instead, which cost no time in a step."""
    return world if type(world).__module__.startswith("rankedpatrol_env.") else CheckedWorld(world)


class _ReadOnlyRound:
    """`now`, for one call. `usual` is a copy, so a world may work out its chances in place."""

    def __init__(self, now: Round) -> None:
        vars(self).update(_now=now, usual=now.usual.copy())

    def __getattr__(self, name: str) -> Any:
        found = getattr(vars(self).get("_now"), name)
        is_shared = isinstance(found, np.ndarray) and name in vars(self._now)
        return read_only(found.view()) if is_shared else found

    def __setattr__(self, name: str, value: object) -> None:
        if name != "usual":
            raise ValueError(f"it sets now.{name}")
        vars(self)[name] = value


@dataclasses.dataclass(frozen=True)
class CheckedWorld(World):
    """Checks each answer of `inner`. With `any_numbers`, for trial patrols, only its shape."""

    inner: World
    any_numbers: bool = False

    def __post_init__(self) -> None:
        vars(self)["overridden"] = self.inner.overridden

    def start(self, parks: Parks) -> Floats:
        locked = Parks(parks.seeds, *(read_only(array.view()) for array in parks[1:]))
        try:
            state = self.inner.start(locked)
        except ValueError as error:
            self.inner.start(spare := copy.deepcopy(parks))
            changed = _changed("parks", parks._asdict(), spare._asdict())
            raise self._wrote("start", changed, error) from None
        return self._numbers("start", state, (len(parks.seeds), *np.shape(state)[1:]), exact=True)

    def chances(self, state: Floats, now: Round) -> Floats:
        chances = self._numbers("chances", self._call("chances", state, now), now.levels.shape)
        if not self.any_numbers and len(wrong := chances[(chances < 0) | (chances > 1 + 1e-12)]):
            raise ValueError(
                f"{self._name('chances')} gave {wrong[0]:g}; a chance lies from 0 to 1"
            )
        return chances

    def score(self, state: Floats, now: Round) -> tuple[Floats, Floats]:
        answer = self._call("score", state, now)
        if not isinstance(answer, tuple) or len(answer) != 2:
            raise ValueError(f"{self._name('score')} must give two arrays: (worth, paid)")
        worth, paid = (self._numbers("score", part, now.levels.shape) for part in answer)
        return worth, paid

    def best(self, state: Floats, now: Round) -> Floats:
        return self._numbers("best", self._call("best", state, now), now.t.shape)

    def move(self, state: Floats, now: Round) -> Floats:
        return self._numbers("move", self._call("move", state, now), state.shape)

    def hidden(self, state: Floats) -> tuple[str, Floats, float] | None:
        return self.inner.hidden(state.copy())

    def tell(self, problem: Problem, seed: int) -> Problem:
        told = self.inner.tell(problem, seed)
        if not isinstance(told, Problem):
            raise ValueError(f"{self._name('tell')} must give a Problem, not {told!r}")
        return told

    def _call(self, name: str, state: Floats, now: Round) -> Any:
        """Call a method with read-only arrays. Only `move` may change the state."""
        method = getattr(self.inner, name)
        if name not in self.overridden:
            return method(state, now)
        try:
            return method(
                state.copy() if name == "move" else read_only(state.view()), _ReadOnlyRound(now)
            )
        except ValueError as error:
            # If the same call works on copies, then the error was a write, and they show where.
            spare_state, spare_now = state.copy(), copy.deepcopy(now)
            method(spare_state, spare_now)
            changed = _changed("now", vars(now), vars(spare_now) | {"usual": now.usual})
            if name != "move" and not np.array_equal(state, spare_state):
                changed.append("state")
            raise self._wrote(name, changed, error) from None

    def _wrote(self, method: str, changed: list[str], error: ValueError) -> ValueError:
        return ValueError(
            f"{self._name(method)} changes {' and '.join(changed) or f'an argument ({error})'}, "
            "which is read-only. Work on a copy: only move may change the state"
        )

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
            is_numeric = isinstance(answer, np.ndarray | list | tuple | float | int)
            found = f"shape {np.shape(answer)}" if is_numeric else reprlib.repr(answer)
            raise ValueError(
                f"{self._name(method)} must give numbers of shape {shape}, with a row for each "
                f"copy, not {found}"
            ) from None
        if not self.any_numbers and not np.isfinite(numbers).all():
            raise ValueError(f"{self._name(method)} gave a number that is NaN or infinite")
        return numbers


def _changed(owner: str, before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    arrays = (name for name, value in before.items() if isinstance(value, np.ndarray))
    return [f"{owner}.{name}" for name in arrays if not np.array_equal(before[name], after[name])]
