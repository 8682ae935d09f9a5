"""A patrol log as the observations that an agent would have had."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from rankedpatrol.analyst.sheets import dates, names
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env import Park, checks
from rankedpatrol_env.arrays import Bools, Floats, Ints, Observation

ROLES = (names.ROUND, names.LOCATION, names.EFFORT, names.SNARES)
MAX_ROUNDS = 100_000
MAX_ROUNDS_BY_LOCATIONS = 10**9
YES_NO = {"yes": 1, "y": 1, "true": 1, "no": 0, "n": 0, "false": 0}


@dataclasses.dataclass(frozen=True)
class PatrolLog:
    """An entry for each (round, location) with effort, in order of round."""

    n_rounds: int
    n_locations: int
    round: Ints
    location: Ints
    level: Ints
    found: Bools

    def observations(self) -> Iterator[Observation]:
        starts = np.searchsorted(self.round, np.arange(self.n_rounds + 1))
        for entries in map(slice, starts[:-1], starts[1:]):
            levels, snares = (
                np.zeros(self.n_locations, np.int64),
                np.zeros(self.n_locations, np.int8),
            )
            levels[self.location[entries]] = self.level[entries]
            snares[self.location[entries]] = self.found[entries]
            yield {"levels": levels, "snares": snares}


def read_log(sheet: Sheet, park: Park, date_order: str | None) -> PatrolLog:
    when, where, effort_column, snares_column = (sheet.require(role) for role in ROLES)
    used = (f"{role.name} in {sheet.header[sheet.require(role)]!r}" for role in ROLES)
    sheet.note(f"{', '.join(used)}.")
    rounds = _rounds(sheet, when, date_order)
    n, n_rounds = park.n_locations, int(rounds.max(initial=-1)) + 1
    checks.whole(f"the number of rounds in {sheet.name}", n_rounds, 0, MAX_ROUNDS)
    checks.whole("rounds × locations", n_rounds * n, 0, MAX_ROUNDS_BY_LOCATIONS)
    location = sheet.locate(where, park.locations)
    cells = sheet.columns[snares_column].values
    cells[:] = [YES_NO.get(str(cell).strip().casefold(), cell) for cell in cells]
    effort, snares = sheet.numbers(effort_column), sheet.numbers(snares_column)
    for values, what in ((effort, "efforts"), (snares, "counts of snares")):
        if missing := int(np.isnan(values).sum()):
            sheet.note(f"{missing:,} empty or NA {what} are taken as 0.")

    visits, visit_of_row = np.unique(rounds * n + location, return_inverse=True)
    total = np.bincount(visit_of_row, np.nan_to_num(effort), len(visits)).astype(np.float64)
    found = np.bincount(visit_of_row, snares > 0, len(visits)) > 0
    if (idle := (snares > 0) & (total[visit_of_row] == 0)).any():
        raise sheet.error(idle, snares_column, "{} snares were found with no effort")
    visits, total, found = visits[total > 0], total[total > 0], found[total > 0]
    if park.effort_levels[0] > 0 and len(visits) < n_rounds * n:
        raise ValueError(
            f"{sheet.name} leaves locations without effort, and the park's effort levels have no "
            "0; import the park again with 0 among its --effort-levels"
        )
    level = _levels(sheet, total, park.effort_levels)
    sheet.note(f"{n_rounds:,} rounds, {len(visits):,} visits, {int(found.sum()):,} with a find.")
    return PatrolLog(n_rounds, n, visits // n, visits % n, level, found)


def _levels(sheet: Sheet, effort: Floats, levels: Floats) -> Ints:
    """The nearest level above zero; the lower one in a tie.

    No effort is rounded to zero: keeping only those that found a snare would inflate the chances.
    """
    first = int(levels[0] == 0)
    middles = (levels[first:-1] + levels[first + 1 :]) / 2
    level = first + np.searchsorted(middles, effort * (1 - 1e-9))
    off = ~np.isclose(effort, levels[level], rtol=1e-9, atol=0)
    above = off & (effort > levels[-1])
    if between := int((off & ~above).sum()):
        sheet.note(
            f"{between:,} efforts lie between levels. Each counts as the nearest level above "
            "zero, and as the lower one in a tie."
        )
    if above.any():
        sheet.note(
            f"{int(above.sum()):,} efforts, up to {effort.max():g}, are above the greatest level "
            f"and count as that level, {levels[-1]:g}. If the unit differs, set --effort-levels."
        )
    return level.astype(np.int64)


def _rounds(sheet: Sheet, column: int, order: str | None) -> Ints:
    """Each row's round, from 0. A round is a distinct date or number."""
    cells, codes = sheet.columns[column]
    dated = names.heading(sheet.header[column]) not in names.ROUND.tiers[0]
    orders = dates.ORDERS if order is None else [checks.one_of("--date-order", order, dates.ORDERS)]
    readings = [[dates.moment(cell, each, dated) for cell in cells] for each in orders]
    unread = np.array([[moment is None for moment in reading] for reading in readings], np.bool_)
    if (hopeless := np.asarray(unread.all(axis=0))).any():
        told = f" when read {order}" if order else ""
        problem = f"{{}} is not a date or a round number{told}; write it as 2025-03-31 or as 7"
        raise sheet.error(hopeless[codes], column, problem)
    if unread.any(axis=1).all():
        other = str(cells[int(unread[1].argmax())])
        problem = f"{{}} has the month first, and {other!r} has the day first; write all one way"
        raise sheet.error(unread[0][codes], column, problem)

    rankings = []
    for reading in readings:
        moments = [moment for moment in reading if moment is not None]
        if len(moments) < len(reading):
            continue
        if (odd := np.array([kind != moments[0][0] for kind, _ in moments], np.bool_)).any():
            raise sheet.error(odd[codes], column, f"{{}} is not a {moments[0][0]}, as the first is")
        place = {moment: k for k, moment in enumerate(sorted(set(moments)))}
        rankings.append(np.array([place[moment] for moment in moments], np.int64))
    if not np.array_equal(rankings[0], rankings[-1]):
        unsure = np.array([one != other for one, other in zip(*readings, strict=True)])
        raise sheet.error(
            unsure[codes],
            column,
            "{} could have the day or the month first, which changes the order of the rounds; "
            "settle it with --date-order day-first or --date-order month-first",
        )
    return np.asarray(rankings[0][codes])
