"""Effort levels beside the efforts that a log holds."""

import numpy as np

from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools, Floats, Ints

NEAR = 2**0.5  # A visit is a record of any effort within this factor of its own.
ENOUGH_VISITS, ENOUGH_SHARE = 20, 0.05  # Either makes a record of an effort.
MOST_STEPS = 5  # Above zero, in the levels that are suggested.
ROUND_NUMBERS = (1, 2, 2.5, 5)  # Each times a power of ten.


def nearest(efforts: Floats, levels: Floats) -> Ints:
    """The nearest level above zero; the lower one in a tie.

    No effort is rounded to zero: keeping only those that found a snare would inflate the chances.
    """
    first = int(levels[0] == 0)
    middles = (levels[first:-1] + levels[first + 1 :]) / 2
    return (first + np.searchsorted(middles, efforts * (1 - 1e-9))).astype(np.int64)


def visits_near(efforts: Floats, levels: Floats) -> Ints:
    """For each level, the visits whose effort is within a factor `NEAR` of it."""
    rising = np.sort(efforts)
    return np.searchsorted(rising, levels * NEAR, "right") - np.searchsorted(rising, levels / NEAR)


def are_on_record(efforts: Floats, levels: Floats) -> Bools:
    """For each level, whether the log has enough visits of about that effort."""
    enough = min(max(ENOUGH_SHARE * len(efforts), 1), ENOUGH_VISITS)
    return visits_near(efforts, levels) >= enough


def suggested(efforts: Floats) -> list[float]:
    """0, and a few round efforts that the log has a record of, up to about its longest visits.

    They are the multiples of one step. A log that holds only a few different efforts gets those.
    """
    levels = np.unique(efforts)
    if len(levels) > MOST_STEPS:
        longest = np.quantile(efforts, 1 - ENOUGH_SHARE)
        decade = 10.0 ** np.floor(np.log10(longest))
        steps = decade * np.outer([0.1, 1, 10], ROUND_NUMBERS).ravel()
        step = steps[np.round(longest / steps) <= MOST_STEPS][0]
        levels = step * np.arange(1, np.round(longest / step) + 1)
    levels = np.unique([float(f"{level:.3g}") for level in levels])
    on_record = levels[are_on_record(efforts, levels)].tolist()
    if len(efforts) and not on_record:
        on_record = [float(f"{np.quantile(efforts, 0.5, method='lower'):.2g}")]
    return [0.0, *on_record]


def with_advice(warning: str, efforts: Floats, levels: Floats) -> str:
    """The warning, and the levels that fit the log, unless they are in use already."""
    if (fitting := suggested(efforts)) == levels.tolist():
        return warning
    return f"{warning} To fit the log, set {option('effort_levels', fitting)}."
