"""The rows of a text file, a workbook or a DataFrame, before any header is looked for."""

import csv
import datetime
import functools
import io
import itertools
import numbers
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from rankedpatrol.analyst.sheets import decoding

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_BYTES = 2**30
HEAD = 200  # The header is looked for in this many rows.
DELIMITERS = ",;\t|"

Cell = str | float | datetime.date
Row = tuple[int, Sequence[Cell]]  # The number that an editor shows it under, and its cells.


class Reading(NamedTuple):
    """One way to read a source: with one delimiter, or from one worksheet."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    worksheet: str | None = None


def too_many_rows() -> ValueError:
    return ValueError(f"it has more rows than the limit of {MAX_ROWS:,}")


def text_readings(
    data: bytes, encoding: str | None, expected: Iterable[str]
) -> tuple[list[Reading], str | None]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or password-protected Excel file; save it as xlsx or CSV")
    text, note = decoding.decode(data, encoding, expected)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + HEAD:
        raise too_many_rows()
    if "\0" in text:
        raise ValueError("it is not a CSV, TSV or xlsx table: it holds binary data")
    content = text.rstrip("\x1a").replace("\r\r\n", "\r\n").encode()

    def rows(delimiter: str) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
        # The sentinel comes back as a row of its own unless a quote has been left open.
        reader = csv.reader(
            itertools.chain(lines, ["\0"]), delimiter=delimiter, skipinitialspace=True
        )
        number = 1
        try:
            for cells in reader:
                if cells and cells[-1].endswith("\0"):
                    if cells != ["\0"]:
                        raise ValueError(f"row {number} opens a quote that is never closed")
                    return
                if reader.line_num > number and any(
                    cell.count(delimiter) >= max(1, len(cells) - 1) and re.search("[\r\n]", cell)
                    for cell in cells
                ):
                    raise ValueError(f"row {number} opens a quote that swallows the next rows")
                yield number, cells
                number = reader.line_num + 1
        except csv.Error as error:
            raise ValueError(
                f"row {number} cannot be read; is a quote left open? ({error})"
            ) from None

    return [Reading(functools.partial(rows, mark), delimiter=mark) for mark in DELIMITERS], note


def workbook_readings(data: bytes) -> list[Reading]:
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MAX_BYTES >> 20:,} MB")
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions that it skips.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
    except Exception as error:
        raise ValueError(f"it is damaged, or is not an xlsx workbook ({error})") from None

    def rows(name: str) -> Iterator[Row]:
        sheets: list[Any] = [values[name], formulas[name]]
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs record a size that is too small.
        # The formulas are read only as far as the last cell that might be one without a result.
        written, position = sheets[1].iter_rows(values_only=True), 0
        try:
            for number, cells in enumerate(sheets[0].iter_rows(), 1):
                shown = [_workbook_cell(cell) for cell in cells]
                blank = [
                    k
                    for k, cell in enumerate(cells)
                    if cell.value is None and hasattr(cell, "row") and cell.data_type == "n"
                ]
                if blank:
                    typed = next(itertools.islice(written, number - position - 1, None))
                    position = number
                    for k in blank:
                        if typed[k] is not None:
                            shown[k] = f"{typed[k]} (a formula with no saved result)"
                yield number, shown
        except Exception as error:
            raise ValueError(f"its worksheet {name!r} is damaged ({error})") from None

    return [
        Reading(functools.partial(rows, sheet.title), worksheet=sheet.title)
        for sheet in values.worksheets
    ]


def _workbook_cell(cell: Any) -> Cell:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{cell.value:0{len(cell.number_format)}d}"  # 7, shown as 007.
    return _typed(cell.value)


def frame_reading(frame: pd.DataFrame) -> Reading:
    """Rows are numbered as in a spreadsheet, with the header as row 1."""
    if len(frame) > MAX_ROWS:
        raise too_many_rows()
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(
            names=[name or "" for name in frame.index.names], allow_duplicates=True
        )

    def rows() -> Iterator[Row]:
        yield 1, [str(name) for name in frame.columns]
        for number, cells in enumerate(frame.itertuples(index=False, name=None), 2):
            yield number, [_typed(cell) for cell in cells]

    return Reading(rows)


def _typed(value: Any) -> Cell:
    if isinstance(value, str | bool):
        return str(value)
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value if isinstance(value, datetime.date) else str(value)
