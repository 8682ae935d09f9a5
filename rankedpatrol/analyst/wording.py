"""Messages name a Python caller's argument, and a shell user's flag."""

import contextlib
import json
import re
from collections.abc import Iterator
from contextvars import ContextVar

_in_shell = ContextVar("in_shell", default=False)
_FLAGS = {"layers": "--layer"}  # Every other flag is spelt as its argument is.


@contextlib.contextmanager
def for_the_shell() -> Iterator[None]:
    token = _in_shell.set(True)
    try:
        yield
    finally:
        _in_shell.reset(token)


def option(name: str, value: str | float | list[float] | None = None) -> str:
    """As `--cell-size 1km` in a shell, and as `cell_size="1km"` in Python."""
    if isinstance(value, list):
        numbers = [f"{number:g}" for number in value]
        if not _in_shell.get():
            return f"{name}=[{', '.join(numbers)}]"
        value = ",".join(numbers)
    if _in_shell.get():
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        return flag if value is None else f"{flag} {_typed(str(value))}"
    return f"`{name}`" if value is None else f"{name}={_literal(value)}"


def column_option(role: str, title: str | None = None) -> str:
    """As `--count-column none` in a shell, and as `columns={"count": "none"}` in Python."""
    if _in_shell.get():
        return option(f"{role}_column", title)
    return f'columns={{"{role}": {"..." if title is None else _literal(title)}}}'


def coordinate_options() -> str:
    return "--x-column and --y-column" if _in_shell.get() else 'columns={"x": ..., "y": ...}'


def command(name: str) -> str:
    """As `rankedpatrol import-log` in a shell, and as `import_log` in Python."""
    return f"`rankedpatrol {name.replace('_', '-')}`" if _in_shell.get() else f"`{name}`"


def amount(value: float) -> str:
    """Three digits, or all the whole ones: 0.0625, 12.5 or 1,518."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def number_of(number: int, noun: str) -> str:
    """As 1 location, or 1,200 locations."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _literal(value: str | float) -> str:
    return json.dumps(value, ensure_ascii=False)


def _typed(value: str) -> str:
    """Double quotes work in every shell, Windows' too."""
    return value if re.fullmatch(r"[\w.,:=+-]+", value) else f'"{value}"'
