"""The worksheets of an xlsx, ods or xls file, as their user sees them."""

import contextlib
import datetime
import functools
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from rankedpatrol.analyst.tables import numerals, sources, workbook_layout
from rankedpatrol.analyst.tables.cells import Cell, Echo, Unsaved, in_format, typed
from rankedpatrol.analyst.tables.findings import Refusal
from rankedpatrol.analyst.tables.sources import Reading, Row
from rankedpatrol.analyst.tables.workbook_layout import Layout, Merge

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
Content = tuple[Callable[[], Iterable[list[Any]]], int, Layout]  # Rows, their first column, layout.


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def readings(data: bytes) -> list[Reading]:
    with _damage("it is damaged, protected by a password, or no workbook"):
        sheets = _old_sheets(data) if data.startswith(OLD_EXCEL) else _zipped_sheets(data)
    if not sheets:
        raise ValueError("it holds no worksheet")
    found = []
    for name, hidden, load in sheets:
        content = functools.cache(_damage(f"its worksheet {name!r} is damaged")(load))
        rows, layout = functools.partial(_rows, content), lambda load=content: load()[2]
        found.append(Reading(rows, worksheet=name, hidden=hidden, layout=layout))
    return found


@contextlib.contextmanager
def _damage(message: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError, ImportError, Refusal):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise ValueError(f"{message} ({error})") from None


def _zipped_sheets(data: bytes) -> list[tuple[str, bool, Callable[[], Content]]]:
    import python_calamine as calamine

    archive = zipfile.ZipFile(io.BytesIO(data))
    sources.check_unpacked(archive.infolist())
    layouts = workbook_layout.ods_layouts(archive) if "content.xml" in archive.namelist() else {}
    for layout in layouts.values():
        layout.check_size()
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(name: str) -> Content:
        layout = layouts.get(name) or workbook_layout.xlsx_layout(archive, name)
        layout.check_size()
        sheet = book.get_sheet_by_name(name)
        return (sheet.iter_rows, sheet.start[1], layout) if sheet.start else (list, 0, layout)

    return [
        (s.name, s.visible != calamine.SheetVisibleEnum.Visible, functools.partial(load, s.name))
        for s in book.sheets_metadata
        if s.typ == calamine.SheetTypeEnum.WorkSheet
    ]


def _old_sheets(data: bytes) -> list[tuple[str, bool, Callable[[], Content]]]:
    """calamine tells nothing of an xls file's errors or hidden rows, and xlrd does."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype not in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
            return cell.value
        code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return cell.value if (shown := in_format(cell.value, code)) is None else shown
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        is_day = re.search("[dy]", code, re.IGNORECASE)
        return moment if is_day else datetime.timedelta(cell.value)

    def load(sheet: Any) -> Content:
        layout = Layout(height=sheet.nrows, width=sheet.ncols)
        layout.merged = [Merge(range(*box[:2]), range(*box[2:])) for box in sheet.merged_cells]
        layout.hidden_rows, layout.hidden_columns = (
            [range(k, k + 1) for k, info in sorted(infos.items()) if info.hidden]
            for infos in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        return lambda: (list(map(value, row)) for row in sheet.get_rows()), 0, layout

    return [(s.name, s.visibility > 0, functools.partial(load, s)) for s in book.sheets()]


def _rows(content: Callable[[], Content]) -> Iterator[Row]:
    """A merged cell's value is repeated down its rows, but not across its columns."""
    values, first_column, layout = content()
    merges: dict[int, list[tuple[int, int]]] = {}
    for rows, columns in layout.merged:
        if columns.start < layout.width:
            merges.setdefault(rows.start, []).append((rows.stop, columns.start))
    carried: dict[int, tuple[int, Cell]] = {}  # By column: where its merge ends, and the value.
    stored = iter(values())
    for row in range(layout.height):
        cells = [*[""] * first_column, *map(typed, next(stored, ()))]
        cells += [""] * (layout.width - len(cells))
        for column, shown in layout.shown.get(row, {}).items():
            cells[column] = shown
        carried = {column: pair for column, pair in carried.items() if pair[0] > row}
        for column, (_, value) in carried.items():
            cells[column] = value
        for end, column in merges.get(row, ()):
            carried[column] = end, _repeated(cells[column])
        yield row + 1, cells


def _repeated(cell: Cell) -> Cell:
    amount = isinstance(cell, str | int | float) and cell != "" and not isinstance(cell, Unsaved)
    return Echo(cell) if amount and (numerals.readings(cell) or numerals.hours(cell)) else cell  # type: ignore[arg-type]
