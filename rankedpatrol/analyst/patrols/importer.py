"""`import_log`: waypoints, tracks and events as the km and the finds of each cell and round."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from rankedpatrol.analyst.geo import projections, vectors
from rankedpatrol.analyst.geo.grid_locations import Cells, how_to_get_a_grid
from rankedpatrol.analyst.patrols import effort, gpx, map_layers
from rankedpatrol.analyst.patrols.point_tables import ROLES, TableReader
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.patrols.selection import Selection
from rankedpatrol.analyst.patrols.visits import Visits
from rankedpatrol.analyst.tables import containers, filters
from rankedpatrol.analyst.tables.names import checked_columns
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, checks
from rankedpatrol_env.files import PathLike

ROUNDS = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m", "year": "%Y"}
ROWS_IN_PART = 200_000


@dataclasses.dataclass(frozen=True)
class ImportedLog:
    table: pd.DataFrame  # round, location, effort (km) and snares: what `plan` reads.
    contents: pd.DataFrame  # What the files hold, to choose words from: column, value and rows.
    notes: list[str]
    cautions: list[str]  # The notes that matter most.
    skipped: pd.DataFrame  # Each row that could not be used: file, row and reason.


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
    sheet: str | Sequence[str | None] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> ImportedLog:
    """The arguments are the flags of `rankedpatrol import-log`: see docs/patrol-records.md."""
    park = park if isinstance(park, Park) else Park.load(park)
    cells = Cells.of(park)
    if cells is None:
        raise ValueError(f"this park has no grid to put points on; {how_to_get_a_grid()}")
    spelling = ROUNDS[checks.one_of(option("round"), round, ROUNDS)]
    limits = effort.Limits(
        checks.number(option("max_gap"), max_gap, 0),
        checks.number(option("max_speed"), max_speed, 0),
    )
    columns = checked_columns(columns, [role.name for role in ROLES])
    sources = list(files) if isinstance(files, Sequence) and not isinstance(files, str) else [files]
    worksheets = [sheet] if isinstance(sheet, str) else list(sheet or [None])
    if not sources or len(worksheets) not in (1, len(sources)):
        raise ValueError(
            f"give one file or more, and {option('sheet')} once for all or once for each"
        )

    reader, crs = Reader(encoding, decimal), crs and projections.projection(crs)
    own = projections.DEGREES if cells.grid.over == "degrees" else park.crs or crs
    frame = projections.Frame(cells.grid.over, own, cells.centres, reader.findings)
    words = [find] if isinstance(find, str) else list(find)
    named = {r: [t] if isinstance(t, str) else list(t or ()) for r, t in columns.items()}
    selection = Selection(words, filters.conditions(where), reader.findings)
    tables = TableReader(frame, selection, named, date_order, crs)
    records: list[DatedPoints] = []
    for k, source in enumerate(sources):

        def tell(share: float, k: int = k) -> None:
            progress(int(90 * (k + share) / len(sources)), 100)

        tell(0)
        records += _read(source, reader, tables, worksheets[k % len(worksheets)], tell)
    tables.check_columns()
    selection.conclude()

    table = Visits(park, cells, spelling, limits, reader.findings).build(
        records, tables.left_out, bool(words)
    )
    progress(100, 100)
    told = reader.findings
    return ImportedLog(table, selection.contents(), told.notes, told.cautions, told.skipped())


def _read(
    source: Any,
    reader: Reader,
    tables: TableReader,
    worksheet: str | None,
    tell: Callable[[float], None],
) -> list[DatedPoints]:
    path = Path("table" if isinstance(source, pd.DataFrame) else source)
    kind = path.suffix.lower()
    if kind == ".gpx":
        with path.open("rb") as file:
            size = path.stat().st_size
            return gpx.read_gpx(file, str(path), reader, tables, lambda: tell(file.tell() / size))
    if kind in vectors.VECTORS and (
        kind != ".zip" or containers.open_bundle(path).matching("*.shp")
    ):
        return map_layers.read_layer(path, reader, tables)

    def parts() -> Iterator[Sheet]:
        for part, share in reader.read_in_parts(
            source, ROLES, tables.headings, [], worksheet, rows_in_part=ROWS_IN_PART
        ):
            tell(share)
            yield part

    return [tables.read(parts())]
