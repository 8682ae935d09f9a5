"""Warnings about effort levels that do not fit the log."""

import numpy as np

from rankedpatrol.analyst.patrols import levels
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.wording import amount, number_of, option
from rankedpatrol_env.arrays import Floats


def of_rounding(agent: str, log: PatrolLog, effort_levels: Floats) -> str:
    """For an agent that can only take levels."""
    walked, counted = log.effort.sum(), effort_levels[log.level].sum()
    warning = (
        f"{option('agent', agent)} can only take effort levels, so it counts each visit as the "
        f"nearest level above zero: an effort of {amount(walked)} was walked, and "
        f"{amount(counted)} is counted. That skews its patrol, but not the estimates that are "
        "shown. The default agent rounds nothing."
    )
    return levels.with_advice(warning, log.effort, effort_levels)


def of_unrecorded(planned: Floats, log: PatrolLog, effort_levels: Floats | None) -> str | None:
    """For a plan that gives efforts of which the log has hardly any record.

    Given the `effort_levels` that the plan chose among, it also suggests better ones.
    """
    efforts, cells = np.unique(planned[planned > 0], return_counts=True)
    unrecorded = ~levels.are_on_record(log.effort, efforts)
    if not len(log.effort) or not unrecorded.any():
        return None
    efforts, count = efforts[unrecorded], cells[unrecorded].sum()
    named = " or ".join(f"{effort:g}" for effort in efforts)
    if len(efforts) > 3:
        named = f"between {efforts[0]:g} and {efforts[-1]:g}"
    warning = (
        f"At {number_of(count, 'location')} the planned effort is {named}, and the log has hardly "
        "any record of such efforts, so the chances there are extrapolated. The log's efforts add "
        f"up to {amount(log.effort.sum())}: the median is {np.median(log.effort):.3g} and the "
        f"greatest {log.effort.max():g}."
    )
    return (
        warning if effort_levels is None else levels.with_advice(warning, log.effort, effort_levels)
    )
