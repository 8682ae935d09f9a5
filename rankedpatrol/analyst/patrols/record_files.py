"""Each file of patrol records goes to its reader: tables, GPX or map layers."""

import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from rankedpatrol.analyst.geo import map_files
from rankedpatrol.analyst.patrols import copies, gpx, map_layers, point_tables
from rankedpatrol.analyst.patrols.point_tables import TableReader
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables import containers
from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import Reader, Table, as_list, naming
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option

ROWS_IN_PART = 200_000
Tell = Callable[[float], None]  # Takes the share that has been read.


def read_all(
    files: Table | Sequence[Table],
    sheet: str | Sequence[str | None] | None,
    reader: Reader,
    tables: TableReader,
    tell: Tell,
) -> list[DatedPoints]:
    listed = as_list(files)
    worksheets = [sheet] if isinstance(sheet, str) else list(sheet or [None])
    if not listed or len(worksheets) not in (1, len(listed)):
        raise ValueError(
            f"give one file or more, and {option('sheet')} once for all or once for each"
        )
    records = []
    for k, source in enumerate(listed):

        def tell_own(share: float, k: int = k) -> None:
            tell((k + share) / len(listed))

        tell_own(0)
        records += _read(source, worksheets[k % len(worksheets)], reader, tables, tell_own)
    return [
        one if one.is_track else copies.once_for_all_members(one, reader.findings)
        for one in records
    ]


def _read(
    source: Table, worksheet: str | None, reader: Reader, tables: TableReader, tell: Tell
) -> list[DatedPoints]:
    if isinstance(source, pd.DataFrame):
        return [_read_table(source, worksheet, reader, tables, tell)]
    path = Path(source)
    if path.suffix.lower() == ".gpx":
        with path.open("rb") as file:
            if found := gpx.read_gpx(file, str(path), reader, tables, tell):
                return found
        raise ValueError(f"{path} holds no track and no waypoint")
    if path.suffix.lower() in set(map_files.VECTORS) - {".zip"}:
        return map_layers.read_layer(path, reader, tables)
    bundle = containers.open_bundle(path)
    if bundle.given is not None:
        return [_read_table(bundle.given, worksheet, reader, tables, tell)]
    return _read_bundle(path, bundle, worksheet, reader, tables, tell)


def _read_bundle(
    path: Path,
    bundle: Bundle,
    worksheet: str | None,
    reader: Reader,
    tables: TableReader,
    tell: Tell,
) -> list[DatedPoints]:
    """Of a folder or a zip, only one kind of file is read. The others may be the same records."""
    layers, tracks = map_files.members(bundle), bundle.matching("*.gpx")
    sheets = bundle.matching(*containers.TABLES)
    is_zipped_shapefile = bundle.matching("*.shp") and not path.is_dir()
    if is_zipped_shapefile or (layers and not sheets and not tracks):
        used, found = layers, map_layers.read_layer(path, reader, tables)
    elif tracks and not sheets:
        used, found = tracks, []
        for member in tracks:
            with naming(member.name):
                file = io.BytesIO(member.read())
            found += gpx.read_gpx(file, member.name, reader, tables, lambda share: None)
        if not found:
            raise ValueError(f"{path} holds no track and no waypoint")
    else:
        used = [bundle.table()]
        found = [_read_table(used[0], worksheet, reader, tables, tell)]
    records = bundle.matching(
        *containers.TABLES, "*.gpx", *(f"*{end}" for end in map_files.VECTORS)
    )
    if others := [str(one.path) for one in records if one not in used]:
        reader.findings.caution(
            f"{bundle.name}: {listing(others)} are not read. To use them, give them as files of "
            "their own."
        )
    return found


def _read_table(
    source: pd.DataFrame | Member,
    worksheet: str | None,
    reader: Reader,
    tables: TableReader,
    tell: Tell,
) -> DatedPoints:
    def parts() -> Iterator[Sheet]:
        for part, share in reader.read_in_parts(
            source, point_tables.ROLES, tables.headings, [], worksheet, rows_in_part=ROWS_IN_PART
        ):
            tell(share)
            yield part

    return tables.read(parts())
