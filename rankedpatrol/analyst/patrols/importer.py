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
from rankedpatrol_env import Park
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike

ROUNDS = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m", "year": "%Y"}


@dataclasses.dataclass(frozen=True)
class ImportedLog:
    """What `import_log` returns: the patrol log, and how its files were understood.

    Attributes:
        table: The log that `plan` reads. It is a DataFrame with a row for each round and patrolled
            cell, and the columns `round`, `location`, `effort` (in km) and `snares`.
        contents: The categories in the files, from which to choose the words of `find`. It is a
            DataFrame with the columns `column`, `value` and `rows`. A column that may name people
            is listed without its values.
        notes: Sentences that say how the files were understood. Read them.
        cautions: The notes that matter most, each about a guess or a loss that changes the result.
        skipped: A DataFrame of the rows that could not be used, with `file`, `row` and `reason`.
        usual_effort: The km walked in a mean round, which is a `budget` that fits this log.
        effort_levels: Effort levels, in km, that fit this log.
    """

    table: pd.DataFrame
    contents: pd.DataFrame
    notes: list[str]
    cautions: list[str]
    skipped: pd.DataFrame
    usual_effort: float = 0.0
    effort_levels: list[float] = dataclasses.field(default_factory=list)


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
    """Make a patrol log from waypoints and tracks, as `rankedpatrol import-log` does.

    The log has the km walked and the snares found in each cell and round. docs/patrol-records.md
    has the rules.

    Args:
        park: A `Park` with a grid, or the path of its file. `import_park` makes a grid if it is
            given `cell_size`.
        files: A path or a DataFrame, or a list of them: SMART or EarthRanger exports, any table of
            dated points, GPX files, or map files of lines and points.
        find: A word that marks a record as a find, such as "Snare", or a list of words. With no
            word nothing is a find, and the result's `contents` lists the words to choose from.
        round: The length of a round: "day", "week", "month" or "year".
        where: Uses only the records that meet conditions, in each file that has the column. Give
            "COLUMN=VALUE", a list of those, or a mapping such as `{"year": [2024, 2025]}`. A row
            must have one of the given values in every given column. None uses all rows.
        crs: The projection of records whose coordinates are in metres, such as "EPSG:32736". With
            None, they are taken to be in the park's projection.
        max_gap: In hours. Points that are further apart in time are not joined into a path.
        max_speed: In km/h. A faster step is taken for a GPS error, and breaks the path.
        columns: The headings of columns that are not recognised, by role, as in `{"date": "Day"}`.
            The roles are "date", "time", "patrol", "x" and "y". If the files differ, give a list of
            headings. `{"patrol": "none"}` says that the points must not be joined.
        date_order: "day-first" or "month-first", for dates such as 03/04/2025. With None, the order
            is inferred, and a doubt that matters raises a ValueError.
        utc_offset: The park's time zone, in hours from UTC, such as 3 or "+05:30". With None, it is
            inferred from the files or from the park's longitude.
        show: Columns whose values `contents` should list, even though they may name people.
        sheet: The worksheet of every workbook, or a list with a worksheet for each file. With None,
            it is inferred.
        encoding: The code page of text files, such as "cp1251". With None, it is inferred.
        decimal: The decimal mark, "point" or "comma". With None, it is inferred.
        progress: A function that is called with (percent done, 100).

    Returns:
        An `ImportedLog`, whose `table` is the `log` for `plan`.

    Raises:
        ValueError: If a file cannot be read, or could be read in two ways. The message says why.

    Example:
        >>> import pandas as pd
        >>> import rankedpatrol
        >>> survey = pd.DataFrame({"easting": [500500, 501500], "northing": 9000500, "lion": 20})
        >>> park = rankedpatrol.import_park(survey, "lion", cell_size="1km").park
        >>> waypoints = pd.DataFrame({
        ...     "patrol": "P1", "date": "2025-03-14", "time": ["08:00", "08:30"],
        ...     "easting": [500500, 501500], "northing": 9000500, "type": ["Start", "Snare"],
        ... })
        >>> rankedpatrol.import_log(park, waypoints, find="Snare").table
             round       location  effort  snares
        0  2025-03  1km_E500N9000     0.5       0
        1  2025-03  1km_E501N9000     0.5       1
    """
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
