"""Numbers that stand for "not known": in counts, in measurements and in coordinates."""

from collections.abc import Sequence

import numpy as np

from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats

UNKNOWN_COUNT = (999, 9999, 99999)
NO_DATA = (
    -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -32767, -32768, -(2**31), 1 - 2**31,
)  # fmt: skip
HIGH_NO_DATA = (9999, 99999, 32767, 65535, 2**31 - 1, 2**32 - 1)
NO_FIX = (0, -1, 999.9, 999.99, 999.999, -999.999, *UNKNOWN_COUNT, *NO_DATA)  # From GPS devices.


def in_counts(values: Floats) -> Bools:
    """A 9999 among small numbers."""
    return _far_above_the_rest(values, UNKNOWN_COUNT, times=10)


def in_measurements(values: Floats) -> Bools:
    """For a table's column or a raster's pixels."""
    found = abs(values) > 1e19  # Such as 1e20, and the ends of the floating-point range.
    found |= np.isin(np.where(found, 0, values).round(2), NO_DATA)
    rest = np.where(found, np.nan, values)
    high = np.isin(rest, HIGH_NO_DATA)
    if (high | np.isnan(rest)).all():
        return found | high
    return found | in_counts(rest) | _far_above_the_rest(rest, HIGH_NO_DATA, times=2)


def in_bytes(distinct: Floats, are_codes: bool = False) -> Bools:
    """Among an 8-bit raster's values: 255 or −128. In a mask of 0 and 255 alone, it means yes."""
    if np.count_nonzero(~np.isnan(distinct)) < 3:
        return np.zeros(len(distinct), np.bool_)
    ends = np.isin(distinct, (255, -128))
    return ends if are_codes else _far_above_the_rest(distinct, (255,), 2) | (distinct == -128)


def in_coordinates(xy: Floats) -> Bools:
    """Each coordinate that may be a placeholder. `geo.fixes` decides which are."""
    return np.isin(xy.round(6), NO_FIX)


def blank_counts(sheet: Sheet, amounts: Floats, what: str) -> None:
    """Make the placeholders among a table's counts NaN, with a warning."""
    if (odd := in_counts(amounts)).any():
        sheet.caution(
            f"the {what} {amounts[odd].min():g} looks like a placeholder, and is left out: {{}}.",
            odd,
        )
        amounts[odd] = np.nan


def _far_above_the_rest(values: Floats, marks: Sequence[float], times: float) -> Bools:
    marked = np.isin(values, marks)
    rest = values[~marked & ~np.isnan(values)]
    return marked & (values > times * abs(rest).max()) if len(rest) else np.zeros_like(marked)
