"""A patrol log as visits: a round, a location, an effort, and whether it found a snare."""

import dataclasses
import re
from collections.abc import Iterator, Sequence

import numpy as np

from rankedpatrol.analyst.geo import coordinate_columns, coordinates
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.grid_locations import (
    OLD_NAME,
    OLD_NAMES,
    Cells,
    how_to_get_a_grid,
    kept_inside,
)
from rankedpatrol.analyst.patrols import levels
from rankedpatrol.analyst.patrols import rounds as timing
from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.tables import matching, names, numerals, numeric, people, placeholders
from rankedpatrol.analyst.tables.cells import Echo
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import column_option, command, option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Bools, Floats, Ints, Observation
from rankedpatrol_env.support import checks

LOG_ROLES = (names.ROUND, names.LOCATION, names.EFFORT, names.SNARES, names.X, names.Y)
MAX_ROUNDS = 100_000
MAX_ROUNDS_BY_LOCATIONS = 10**9
# A warning is given if over this share of the efforts are above the greatest level, or if any is
# this many times as great.
MOST_ABOVE, FAR_ABOVE = 0.2, 10
SNARE = re.compile("snare|pi[eè]ge|collet|trampa|schlinge")
UNITS = {
    "km": re.compile(r"\b(kms?|kilomet\w+)\b"),
    "minutes": re.compile(r"\b(mins?|minutes)\b"),
    "days": re.compile(r"\bdays\b"),
    "metres": re.compile(r"\b(m|metres|meters)\b"),
    "miles": re.compile(r"\b(mi|miles)\b"),
    "hours": re.compile(r"\b(h|hrs?|hours?|heures|horas|stunden|duration)\b"),
}
YES_NO = {"yes": 1, "y": 1, "true": 1, "no": 0, "n": 0, "false": 0}


@dataclasses.dataclass(frozen=True)
class PatrolLog:
    """An entry for each (round, location) with effort, in order of round."""

    n_rounds: int
    n_locations: int
    round: Ints
    location: Ints
    level: Ints  # The nearest to `effort`, for an agent that can only take levels.
    found: Bools
    effort: Floats  # As logged.
    is_on_levels: bool = True  # Whether every effort is one of the park's levels.
    unit: str | None = None  # One of `UNITS`, if the log says which.

    @classmethod
    def empty(cls, n_locations: int) -> "PatrolLog":
        none = np.zeros(0, np.int64)
        return cls(0, n_locations, none, none, none, none > 0, np.zeros(0))

    def observations(self) -> Iterator[Observation]:
        starts = np.searchsorted(self.round, np.arange(self.n_rounds + 1))
        for entries in map(slice, starts[:-1], starts[1:]):
            patrol = np.zeros(self.n_locations, np.int64)
            snares = np.zeros(self.n_locations, np.int8)
            patrol[self.location[entries]] = self.level[entries]
            snares[self.location[entries]] = self.found[entries]
            yield {"levels": patrol, "snares": snares}


def read_log(
    sheet: Sheet, park: Park, date_order: str | None, find: Sequence[str], crs: str | None
) -> PatrolLog:
    """`crs` is the projection of a log that gives points in metres."""
    when = timing.column(sheet)
    if sheet.find(names.EFFORT) is None and sheet.column("waypointid", "reporttype") is not None:
        raise ValueError(
            f"{sheet.name} holds patrol records, with no effort. {command('import_log')} makes "
            "a log from them"
        )
    where, effort_column = _where(sheet, park, crs), sheet.require(names.EFFORT)
    snares, snares_column = _snares(sheet, (when, where, effort_column), find)
    used = zip(LOG_ROLES[:4], (when, where, effort_column, snares_column), strict=True)
    sheet.note(f"{', '.join(f'{role.name} in {sheet.header[k]!r}' for role, k in used)}.")
    rounds = timing.of_rows(sheet, when, date_order)
    n, n_rounds = park.n_locations, int(rounds.max(initial=-1)) + 1
    checks.whole(f"the number of rounds in {sheet.name}", n_rounds, 0, MAX_ROUNDS)
    checks.whole("rounds × locations", n_rounds * n, 0, MAX_ROUNDS_BY_LOCATIONS)
    location = sheet.locate(where, park.locations)
    timing.check_years(sheet, when, rounds, location)
    effort = numeric.efforts(sheet, effort_column)
    placeholders.blank_counts(sheet, snares, "count of snares")
    for values, what in ((effort, "efforts"), (snares, "counts of snares")):
        if missing := int(np.isnan(values).sum()):
            sheet.note(f"{missing:,} empty or NA {what} are taken as 0.")

    visits, visit_of_row = np.unique(rounds * n + location, return_inverse=True)
    total = np.bincount(visit_of_row, np.nan_to_num(effort), len(visits)).astype(np.float64)
    found = np.bincount(visit_of_row, snares > 0, len(visits)) > 0
    cells, codes = sheet.columns[effort_column]
    merged = np.array([isinstance(cell, Echo) for cell in cells], np.bool_)[codes]
    sheet.caution(
        "an effort is merged over several visits, and counts only for the first. Unmerge it to "
        "give some to {}.",
        merged & (total[visit_of_row] == 0),
    )
    if (idle := (snares > 0) & (total[visit_of_row] == 0)).any():
        raise sheet.error(idle, snares_column, "{} snares were found with no effort")
    visits, total, found = visits[total > 0], total[total > 0], found[total > 0]
    if park.effort_levels[0] > 0 and len(visits) < n_rounds * n:
        raise ValueError(
            f"{sheet.name} leaves locations without effort, and the park's effort levels have no "
            f"0; import the park again with 0 among its {option('effort_levels')}"
        )
    level = levels.nearest(total, park.effort_levels)
    is_level = np.isclose(total, park.effort_levels[level], rtol=1e-9, atol=0)
    above = ~is_level & (total > park.effort_levels[-1])
    if between := int((~is_level & ~above).sum()):
        sheet.note(f"{between:,} efforts lie between levels. The estimates take them as they are.")
    _check_unit(sheet, total, above, park.effort_levels)
    sheet.note(f"{n_rounds:,} rounds, {len(visits):,} visits, {int(found.sum()):,} with a find.")
    on_levels, unit = bool(is_level.all()), _unit(sheet, effort_column)
    return PatrolLog(n_rounds, n, visits // n, visits % n, level, found, total, on_levels, unit)


def _where(sheet: Sheet, park: Park, crs: str | None) -> int:
    """The column of locations. On a grid, points become cells, and other cells are left out."""
    column, cells = guesses.location(sheet, ()), Cells.of(park)
    if cells is None:
        if column is None and coordinate_columns.find(sheet, (), needed=False):
            raise ValueError(
                f"{sheet.name} gives points, and the park has no grid; {how_to_get_a_grid()}"
            )
        if all(map(OLD_NAME.fullmatch, park.locations)):
            sheet.caution(f"{OLD_NAMES} For names that stay put, {how_to_get_a_grid()}.")
        return sheet.require(names.LOCATION) if column is None else column

    def is_cell(text: str) -> object:
        return cells.grid.is_name(text) or OLD_NAME.fullmatch(text)

    named = column is not None and (
        sheet.chosen.get("location") or sheet.where(column, is_cell).any()
    )
    found = None if named else coordinate_columns.find(sheet, (), needed=True)
    frame = Frame.of(cells, park.crs, crs, sheet.findings)
    xy = None if found is None else coordinates.in_frame(sheet, found, frame)
    if xy is None or (len(xy) and np.isnan(xy).all()):
        column = sheet.require(names.LOCATION) if column is None else column
        sheet.keep(cells.respell(sheet, column, park.locations))
    else:
        no_fix, place = np.isnan(xy[:, 0]), cells.at(xy)
        column = sheet.add("the cell of each point", park.locations, np.maximum(place, 0))
        sheet.skip(no_fix, "it has no GPS fix")
        sheet.caution("no GPS fix, and left out: {}.", no_fix)
        sheet.keep(~no_fix)
        sheet.keep(kept_inside(sheet, place[~no_fix] >= 0))
    if sheet.findings.skips and not len(sheet.rows):
        raise ValueError(
            f"no row of {sheet.name} is in a cell of the park; is it another park's log?"
        )
    return column


def _snares(sheet: Sheet, used: tuple[int, ...], find: Sequence[str]) -> tuple[Floats, int]:
    """The snares of each row, and their column."""
    column = sheet.find(names.SNARES) if find else sheet.require(names.SNARES)
    others = [k for k in range(len(sheet.header)) if k not in (*used, column)]
    snares = np.ones(len(sheet.rows))
    if column is not None:
        cells = sheet.columns[column].values
        cells[:] = [YES_NO.get(str(cell).strip().casefold(), cell) for cell in cells]
        snares = numeric.amounts(sheet, column)
    if find:
        rows = matching.rows_with(sheet, others, find)
        if not rows.any():
            raise ValueError(f"no row of {sheet.name} says {' or '.join(map(repr, find))}")
        sheet.note(
            f"{option('find')} matches {rows.sum():,} rows. The others count as effort with no "
            "find."
        )
        found = np.where(rows, np.nan_to_num(snares, nan=1), 0)
        return found, others[0] if column is None else column
    assert column is not None
    title = sheet.header[column]
    is_vague = names.heading(title) in names.SNARES.tiers[-1]
    if not (SNARE.search(names.heading(title)) or sheet.chosen.get("snares")):
        for k in matching.describing(sheet, others):
            if people.may_name_people(sheet.header[k]) or sheet.holds_numbers(k):
                continue
            says_snare = sheet.where(k, SNARE.search)
            counted = (snares > 0) & ~sheet.is_missing(k)
            if (is_vague or says_snare.any()) and not says_snare[counted].all():
                raise ValueError(
                    f"{sheet.name}: {title!r} may count other things than snares, since "
                    f"{sheet.header[k]!r} holds {listing(sheet.texts(k))}. Say which rows are "
                    f"finds, as in {option('find', 'Snare')}; or that all are, with "
                    f"{column_option('snares', title)}"
                )
    if is_vague and not sheet.chosen.get("snares"):
        sheet.caution(f"{title!r} is taken to count snares. If not, set {column_option('snares')}.")
    return snares, column


def _unit(sheet: Sheet, column: int) -> str | None:
    """From the heading of the efforts, or from durations such as `2:30` under it."""
    if any(numerals.hours(cell) is not None for cell in sheet.columns[column].values):
        return "hours"
    title = " ".join(names.words(sheet.header[column]))
    return next((unit for unit, words in UNITS.items() if words.search(title)), None)


def _check_unit(sheet: Sheet, effort: Floats, above: Bools, effort_levels: Floats) -> None:
    """A few visits may well be longer than any that a plan gives. Many suggest another unit."""
    greatest = effort_levels[-1]
    if not above.any():
        return
    text = (
        f"{above.sum():,} efforts, up to {effort.max():g}, are above the greatest level, "
        f"{greatest:g}, which is the most that a plan with a budget gives to one location."
    )
    if above.mean() > MOST_ABOVE:
        doubt = f"{text} Are the log and the levels in one unit?"
        sheet.caution(levels.with_advice(doubt, effort, effort_levels))
    elif effort.max() > FAR_ABOVE * greatest:
        sheet.caution(f"{text} Check the greatest, since a mistyped effort skews the estimates.")
    else:
        sheet.note(text)
