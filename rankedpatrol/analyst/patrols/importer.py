"""`import_log`: waypoints, tracks and events as the km and the finds of each cell and round."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.grid_locations import Cells, how_to_get_a_grid
from rankedpatrol.analyst.patrols import cleaning, clock, effort, levels, record_files
from rankedpatrol.analyst.patrols.point_tables import ROLES, TableReader
from rankedpatrol.analyst.patrols.selection import Selection
from rankedpatrol.analyst.patrols.visits import Visits
from rankedpatrol.analyst.tables import filters, times
from rankedpatrol.analyst.tables.names import checked_columns
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.wording import amount, command, option
from rankedpatrol_env import Park, checks
from rankedpatrol_env.files import PathLike

ROUNDS = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m", "year": "%Y"}


@dataclasses.dataclass(frozen=True)
class ImportedLog:
    table: pd.DataFrame  # round, location, effort (km) and snares: what `plan` reads.
    contents: pd.DataFrame  # What the files hold, to choose words from: column, value and rows.
    notes: list[str]
    cautions: list[str]  # The notes that matter most.
    skipped: pd.DataFrame  # Each row that could not be used: file, row and reason.
    usual_effort: float = 0.0  # The km in a mean round: a budget that fits this log.
    effort_levels: list[float] = dataclasses.field(default_factory=list)  # Levels that fit it.


def import_log(
    park: Park | PathLike,
    files: Table | Sequence[Table],
    *,
    find: str | Sequence[str] = (),
    round: str = "month",
    where: filters.Where = None,
    crs: str | None = None,
    max_gap: float = 4.0,
    max_speed: float = 60.0,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    date_order: str | None = None,
    utc_offset: float | str | None = None,
    show: str | Sequence[str] = (),
    sheet: str | Sequence[str | None] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> ImportedLog:
    """The arguments are the flags of `rankedpatrol import-log`: see docs/patrol-records.md."""
    # Check the arguments.
    park = park if isinstance(park, Park) else Park.load(park)
    cells = Cells.of(park)
    if cells is None:
        raise ValueError(f"this park has no grid to put points on; {how_to_get_a_grid()}")
    spelling = ROUNDS[checks.one_of(option("round"), round, ROUNDS)]
    limits = effort.Limits(
        checks.number(option("max_gap"), max_gap, 0),
        checks.number(option("max_speed"), max_speed, 0),
    )
    offset = None if utc_offset is None else times.utc_offset(utc_offset)
    columns = checked_columns(columns, [role.name for role in ROLES])

    # Read each file as dated points.
    reader = Reader(encoding, decimal)
    told = reader.findings
    frame = Frame.of(cells, park.crs, crs and projections.projection(crs), told)
    selection = Selection(_listed(find), filters.conditions(where), _listed(show), told)
    named = {role: _listed(titles) for role, titles in columns.items()}
    tables = TableReader(frame, selection, named, date_order)
    records = record_files.read_all(
        files, sheet, reader, tables, lambda share: progress(int(90 * share), 100)
    )
    tables.check_columns()
    selection.conclude()

    # Leave out the points that cannot be used, and put the rest on one clock.
    for one in records:
        cleaning.drop_unusable(one, tables.left_out, told)
    cleaning.drop_far_off_dates(records, told)
    clock.put_on_the_parks_clock(records, offset, frame)
    cleaning.tell_span(records, told)

    # Add up the km and the finds.
    visits = Visits(park, cells, Ruler.of(frame), spelling, limits, told)
    table = visits.build(records, needs_effort=bool(selection.find))
    progress(100, 100)
    log = ImportedLog(table, selection.contents(), told.notes, told.cautions, told.skipped())
    return _with_usual_efforts(log, round) if len(table) else log


def _with_usual_efforts(log: ImportedLog, round: str) -> ImportedLog:
    """The log with a budget and effort levels that fit it, and a note that suggests them."""
    visits, rounds = log.table["effort"].to_numpy(), log.table.groupby("round")["effort"].sum()
    usual, suggested = float(rounds.mean()), levels.suggested(visits)
    spread = f" (from {amount(rounds.min())} to {amount(rounds.max())})" if len(rounds) > 1 else ""
    note = (
        f"The usual {round} has {amount(usual)} km of patrol{spread}. A cell that is patrolled "
        f"gets a median of {amount(np.median(visits))} km, and at most {amount(visits.max())}. "
        f"To fit this log, give {command('plan')} {option('budget', _rounded(usual))} and "
        f"{option('effort_levels', suggested)}."
    )
    notes = [*log.notes, note]
    return dataclasses.replace(log, notes=notes, usual_effort=usual, effort_levels=suggested)


def _rounded(km: float) -> float:
    return round(km) if km >= 10 else float(f"{km:.2g}")


def _listed(given: str | Sequence[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else list(given or ())
