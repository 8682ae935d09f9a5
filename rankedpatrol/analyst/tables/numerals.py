"""Numbers as people write them."""

import math
import re
import unicodedata

import numpy as np

from rankedpatrol.analyst.tables.cells import Cell, Echo
from rankedpatrol_env.arrays import Floats

MISSING = frozenset(["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—"])
MARKS = {"point": ".", "comma": ","}

_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_HOURS = "h(?:ours?|rs?|eures?|oras?)?"
_CLOCK = re.compile(rf"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d))? ?(?:{_HOURS})?")
_SPELT = re.compile(
    rf"(?:(\d+(?:[.,]\d+)?) ?{_HOURS} ?(?:([0-5]\d)m?)?)? ?(?:(\d+) ?(?:min\w*|(?<=[h ]\d)m))?"
)
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def readings(cell: Cell) -> dict[str, float]:
    """A cell's value under each decimal mark that makes it a number. A missing one is NaN.

    `1,5` has one reading, `1,500` has two that differ, and text has none.
    """
    if isinstance(cell, Echo):
        return readings(cell.value)
    if isinstance(cell, int | float):
        return dict.fromkeys(_PATTERNS, float(cell)) if math.isfinite(cell) else {}
    if not isinstance(cell, str):
        return {}
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    if text.casefold() in MISSING:
        return dict.fromkeys(_PATTERNS, math.nan)
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            value = float(text.translate(_PLAIN[mark]))
            if math.isfinite(value):
                found[mark] = value
    return found


def hours(cell: Cell) -> float | None:
    """A duration such as `2:30`, `2h30`, `1,5 h`, `150 min` or `1 day, 2:30:00`, in hours."""
    text = str(cell).strip().casefold()
    if clock := _CLOCK.fullmatch(text):
        days, whole, minutes, seconds = (float(part or 0) for part in clock.groups())
        return 24 * days + whole + minutes / 60 + seconds / 3600
    if (spelt := _SPELT.fullmatch(text)) and any(spelt.groups()):
        whole, bare, minutes = (float((part or "0").replace(",", ".")) for part in spelt.groups())
        return whole + (bare + minutes) / 60
    return None


def plain(cells: list[Cell]) -> Floats | None:
    """The quick way for millions of coordinates, if each has a decimal point or is empty."""
    try:
        values = np.array([float(cell or "nan") if cell != 0 else 0.0 for cell in cells])  # type: ignore[arg-type]
    except (ValueError, TypeError):
        return None
    # 347.721 may be thousands of metres, which only the other cells can tell.
    doubtful = (abs(values) > 180) & (abs(values) < 1000)
    return None if np.isinf(values).any() or doubtful.any() else values
