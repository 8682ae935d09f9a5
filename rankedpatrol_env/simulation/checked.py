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

MAX_CONTEXT = float(np.finfo(np.float32).max)


def checked(world: World) -> World:
    """Our own worlds have tests instead, which cost no time in a step. Their subclasses do not."""
    return world if vars(type(world)).get("_unchecked") else CheckedWorld(world)


class _ReadOnlyRound:
    """`now`, for one call. `usual` is a copy, so a world may work out its chances in place."""

    def __init__(self, now: Round, locked: bool = True) -> None:
        vars(self).update(_now=now, _locked=locked, usual=now.usual.copy())

    def __getattr__(self, name: str) -> Any:
        now: Any = vars(self).get("_now")
        if name in ("parks", "locations"):  # The indices for now.curves[parks, locations, levels].
            rows, columns = np.indices(now.levels.shape, sparse=True)
            return rows if name == "parks" else columns[0]
        found = getattr(now if hasattr(now, name) else now.park_arrays, name)
        if not isinstance(found, np.ndarray) or name == "effort":
            return found
        if name in now.park_arrays._fields[2:]:  # A row for each copy, even if they share a park.
            found = np.broadcast_to(found, (len(now.t), *found.shape[1:]))
        if found.dtype == np.int8:  # The finds. As int8, 150 times a find would be −106.
            found = found.astype(np.int64)
        found = found.swapaxes(0, 1) if name == "density" else found.view()
        vars(self)[name] = read_only(found) if self._locked else found.copy()
        return vars(self)[name]

    def __setattr__(self, name: str, value: object) -> None:
        if name != "usual" and self._locked:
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

    def context(self, state: Floats) -> Floats:
        if "context" not in self.overridden:
            return super().context(state)
        answer = self.inner.context(state.copy())
        if np.ndim(answer) != 2:
            raise ValueError(
                f"{self._name('context')} must give a (copies, K) array, not shape "
                f"{np.shape(answer)}. For one number a copy, write x[:, None]"
            )
        shape = len(state), vars(self).setdefault("n_context", np.shape(answer)[1])
        context = self._numbers("context", answer, shape, exact=True)
        if (abs(context) > MAX_CONTEXT).any():
            raise ValueError(f"{self._name('context')} gave a number too large for float32")
        return context

    def hidden(self, state: Floats) -> tuple[str, Floats, float] | None:
        return self.inner.hidden(state.copy())

    def tell(self, problem: Problem, seed: int) -> Problem:
        told = self.inner.tell(problem, seed)
        if not isinstance(told, Problem):
            raise ValueError(f"{self._name('tell')} must give a Problem, not {told!r}")
        for size in ("n_locations", "n_levels", "n_moves"):
            if getattr(told, size, None) != getattr(problem, size, None):
                raise ValueError(f"{self._name('tell')} changes {size}, so no action would fit")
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
            spare_state, spare_now = state.copy(), _ReadOnlyRound(now, locked=False)
            method(spare_state, spare_now)
            used = {part: getattr(_ReadOnlyRound(now), part, None) for part in vars(spare_now)}
            changed = _changed("now", used | {"usual": None}, vars(spare_now))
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
