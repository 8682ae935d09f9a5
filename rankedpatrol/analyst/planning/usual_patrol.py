"""What the park's rangers would do with a budget if they went on as in the log."""

from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol_env.arrays import Bools, Floats, Ints

OVERLAP = 4  # Where many rounds are joined, each round is part of about this many stretches.


class UsualPatrol(NamedTuple):
    """Visits, each with how often it is made in a round on average."""

    location: Ints
    effort: Floats
    frequency: Floats
    rounds: float  # How many of the log's rounds the budget pays for.


def usual_patrol(log: PatrolLog, is_open: Bools, budget: float) -> UsualPatrol | None:
    """The log's visits to the open locations, as many as the budget pays for.

    Half a round's budget makes half of a round's visits. Twice a round's budget joins two
    consecutive rounds, and adds the efforts where both went to the same location. Any other budget
    mixes the nearest whole numbers of rounds. None is returned if there is no visit, or no budget.
    """
    kept = is_open[log.location]
    if not kept.any() or budget == 0:
        return None
    _, round_ = np.unique(log.round[kept], return_inverse=True)  # Rounds with no effort drop out.
    location, effort = log.location[kept], log.effort[kept]
    rounds = budget / (effort.sum() / (round_[-1] + 1))

    parts, fewer = [], int(rounds)
    for count, share in ((fewer, 1 - (rounds - fewer)), (fewer + 1, rounds - fewer)):
        if count and share:
            where, added = _joined(round_, location, effort, count)
            frequency = share * budget * (count / rounds) / added.sum()
            parts.append((where, added, np.full(len(where), frequency)))
    locations, efforts, frequencies = map(np.concatenate, zip(*parts, strict=True))
    return UsualPatrol(locations, efforts, frequencies, float(rounds))


def _joined(round_: Ints, location: Ints, effort: Floats, count: int) -> tuple[Ints, Floats]:
    """The visits of stretches of `count` rounds. After the last round comes the first again."""
    if count == 1:
        return location, effort
    n_rounds = int(round_[-1]) + 1
    whole_logs, rest = divmod(count, n_rounds)
    n_stretches = min(n_rounds, OVERLAP * -(-n_rounds // count))
    places, place = np.unique(location, return_inverse=True)
    in_whole_logs = float(whole_logs) * np.bincount(place, effort)
    twice = np.append(round_, round_ + n_rounds)
    where, added = [], []
    for start in np.arange(n_stretches) * n_rounds // n_stretches:
        first, end = np.searchsorted(twice, [start, start + rest])
        rows = np.arange(first, end) % len(effort)
        totals = in_whole_logs + np.bincount(place[rows], effort[rows], len(places))
        where.append(places[totals > 0])
        added.append(totals[totals > 0])
    return np.concatenate(where), np.concatenate(added)
