"""Checks of arguments. Each returns the clean value or raises a ValueError that names the cause."""

import contextlib
import difflib
import math
import numbers
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats, Ints, read_only

MAX_LOCATIONS = 100_000
MAX_GROUPS = 1_000
MAX_LEVELS = 1_001


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if not low <= float(value) <= high:
        allowed = f"at least {low:,}" if high == math.inf else f"between {low:,} and {high:,}"
        raise ValueError(f"{name} must be {allowed}, not {value}")
    return float(value)


def shares(record: object, *fields: str) -> None:
    """Make each of these fields of a frozen dataclass a float from 0 to 1."""
    for field in fields:
        vars(record)[field] = number(field, getattr(record, field), 0, 1)


def whole(name: str, value: object, low: float = 0, high: float = math.inf) -> int:
    """A whole number in [low, high]."""
    checked = number(name, value, low, high)
    if not checked.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    return int(value) if isinstance(value, numbers.Integral) else int(checked)


def index(name: str, value: Any, count: int) -> int:
    """A whole number from 0 to `count` − 1. It is quick, and exact however large the count."""
    try:
        if 0 <= (found := int(value)) < count and found == value:
            return found
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a whole number from 0 to {count - 1}, not {value!r}")


def array(name: str, value: ArrayLike, shape: tuple[int | str, ...]) -> Floats:
    """A read-only copy of finite numbers. A word in `shape` stands for any length."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "biufO":
            raise TypeError
        result = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold only numbers, in rows of equal length") from None
    if result.ndim != len(shape) or any(
        isinstance(wanted, int) and wanted != found
        for wanted, found in zip(shape, result.shape, strict=True)
    ):
        raise ValueError(
            f"{name} must have shape ({', '.join(map(str, shape))}), not {result.shape}"
        )
    if not np.isfinite(result).all():
        where = np.argwhere(~np.isfinite(result))[0].tolist()
        raise ValueError(f"{name}{where} is NaN or infinite; it must be a finite number")
    return read_only(result)


def indices(name: str, value: ArrayLike, shape: tuple[int | str, ...], count: int) -> Ints:
    """Whole numbers from 0 to `count` − 1, such as level indices."""
    found = array(name, value, shape)
    for wrong, rule in (
        (found != np.floor(found), "a fraction; it must be a whole number"),
        ((found < 0) | (found >= count), "out of range; it must be a whole number"),
    ):
        if wrong.any():
            where = np.argwhere(wrong)[0].tolist()
            raise ValueError(
                f"{name}{where} is {found[tuple(where)]:g}, {rule} from 0 to {count - 1}"
            )
    return found.astype(np.int64)


def by_label(name: str, table: Any, labels: Sequence[object], axis: int = -1) -> Any:
    """A pandas table that has these labels along `axis`, put in their order.

    Other tables are left to be read by position, unless their labels suggest another order.
    """
    if not hasattr(table, "iloc") or (own := list(table.axes[axis])) == [*range(len(own))]:
        return table
    if len(own) == len(labels) and {*own} == {*labels}:
        return table.reindex(list(labels), axis=axis % table.ndim)
    if {*own} & {*labels} or (table.ndim == 1 and {*own} == {*range(len(own))}):
        raise ValueError(
            f"{name} has labels that are neither the names, each once, nor 0, 1, 2 and so on in "
            "order. Mend or sort them, or pass its .to_numpy() to have it read by position"
        )
    return table


def effort_levels(value: ArrayLike, name: str = "effort_levels") -> Floats:
    """Increasing efforts, from the values themselves or from a count of even steps over 0 to 1."""
    if isinstance(value, numbers.Real):
        count = whole(f"{name}, as a count,", value, 2, MAX_LEVELS)
        return read_only(np.arange(count, dtype=np.float64) / (count - 1))
    levels = array(name, value, ("J",))
    whole(f"the number of {name}", len(levels), 1, MAX_LEVELS)
    if levels[0] < 0 or (np.diff(levels) <= 0).any():
        raise ValueError(f"{name} must be increasing and not negative, not {levels.tolist()}")
    return levels


def one_of(name: str, value: object, known: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in known:
        raise ValueError(
            f"unknown {name} {value!r}.{suggestion(str(value), known)} "
            f"Choose from: {', '.join(known)}"
        )
    return value


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence with the known names nearest to `word`, led by a space; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold(), by_folded)
    return f" Did you mean {' or '.join(repr(by_folded[name]) for name in near)}?" if near else ""


@contextlib.contextmanager
def failing_as(what: str) -> Iterator[None]:
    """Turn any error of a user's code into a ValueError that says what was being tried."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"{what} raised {type(error).__name__}: {error}") from error


class Fixed:
    """An attribute that an environment sets as it is made, from `argument`, and then never again.

    It has no `__get__`, so reads stay quick.
    """

    def __init__(self, name: str, argument: str | None = None) -> None:
        self.name, self._argument = name, argument or name

    def __set__(self, env: object, value: object) -> None:
        if self.name in vars(env):
            self.refuse()
        vars(env)[self.name] = value

    def refuse(self, *_: object) -> NoReturn:
        raise AttributeError(
            f"{self.name} is fixed once the environment is made. Make another, as in "
            f"gym.make(env_id, {self._argument}=...)"
        )
