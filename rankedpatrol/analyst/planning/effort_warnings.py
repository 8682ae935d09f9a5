"""Warnings about effort levels that do not fit the log."""

import numpy as np

from rankedpatrol.analyst.patrols import levels
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.wording import amount, option
from rankedpatrol_env.arrays import Floats


def of_rounding(agent: str, log: PatrolLog, effort_levels: Floats) -> str:
    """For an agent that can only take levels."""
    walked, counted = log.effort.sum(), effort_levels[log.level].sum()
    return (
        f"{option('agent', agent)} can only take effort levels, so it counts each visit as the "
        f"nearest level above zero: an effort of {amount(walked)} was walked, and "
        f"{amount(counted)} is counted. That skews its patrol, but not the estimates that are "
        f"shown. The default agent rounds nothing. {levels.advice(log.effort)}"
    )


def of_unrecorded(planned: Floats, log: PatrolLog) -> str | None:
    """For a plan that gives efforts of which the log has hardly any record."""
    efforts, cells = np.unique(planned[planned > 0], return_counts=True)
    unrecorded = ~levels.are_on_record(log.effort, efforts)
    if not len(log.effort) or not unrecorded.any():
        return None
    efforts, count = efforts[unrecorded], cells[unrecorded].sum()
    named = " or ".join(f"{effort:g}" for effort in efforts)
    if len(efforts) > 3:
        named = f"{efforts[0]:g} to {efforts[-1]:g}"
    return (
        f"The plan gives an effort of {named} to {count:,} location{'s' if count > 1 else ''}, and "
        f"the log has hardly any record of such efforts. Its efforts add up to "
        f"{amount(log.effort.sum())}: the median is {np.median(log.effort):.3g} and the greatest "
        f"{log.effort.max():g}. So the chances at those locations are extrapolated. "
        f"{levels.advice(log.effort)}"
    )
