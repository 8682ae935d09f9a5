"""The rows of a text file or a DataFrame, before any header is looked for."""

import csv
import functools
import io
import itertools
import re
import types
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from rankedpatrol.analyst.tables import decoding
from rankedpatrol.analyst.tables.cells import Cell, typed
from rankedpatrol.analyst.tables.findings import Refusal
from rankedpatrol.analyst.tables.workbook_layout import Layout

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_BYTES = 2**30
HEAD = 200  # The header is looked for in this many rows.
DELIMITERS = ",;\t|"

Row = tuple[int, Sequence[Cell]]  # The number that an editor shows it under, and its cells.


class Reading(NamedTuple):
    """One way to read a source: with one delimiter, or from one worksheet."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    worksheet: str | None = None
    hidden: bool = False
    layout: Callable[[], Layout] | None = None
    size: int = 0  # About how many rows there are, where that is known.


class Dialect(NamedTuple):
    """How a text file is written, where a format says so."""

    delimiter: str
    quote: str  # Empty if no cell is quoted.
    header: Sequence[str] | None = None  # In place of the file's first `skip` lines.
    skip: int = 0
    constants: Sequence[str] = ()  # Further cells, the same in every row.
    defaults: Mapping[int, str] = types.MappingProxyType({})  # For a column's empty cells.
    encoding: str | None = None
    repeated: Sequence[int] = ()  # Columns with a second heading. They come before the constants.


def check_unpacked(entries: Iterable[zipfile.ZipInfo]) -> None:
    if sum(entry.file_size for entry in entries) > MAX_BYTES:
        raise Refusal(f"it unpacks to more than the limit of {MAX_BYTES >> 20:,} MB")


def too_many_rows() -> ValueError:
    return ValueError(f"it has more rows than the limit of {MAX_ROWS:,}")


def text_readings(
    data: bytes, encoding: str | None, expected: Iterable[str], dialect: Dialect | None = None
) -> tuple[list[Reading], str | None]:
    content, note = data, None  # Plain ASCII needs no second copy in memory.
    if encoding or b"\0" in data or not data.isascii():
        text, note = decoding.decode(
            data, encoding, expected, dialect.encoding if dialect else None
        )
        content = text.encode()
        del text
    content = content.rstrip(b"\x1a").replace(b"\r\r\n", b"\r\n")
    size = max(content.count(b"\n"), content.count(b"\r"))
    if size > MAX_ROWS + HEAD:
        raise too_many_rows()
    if b"\0" in content:
        raise ValueError("it is not a CSV file or a workbook: it holds binary data")
    csv.field_size_limit(max(csv.field_size_limit(), 2**24))  # An outline as text can be long.
    quote = dialect.quote if dialect else '"'

    def rows(delimiter: str) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
        # The sentinel comes back as a row of its own unless a quote has been left open.
        reader = csv.reader(
            itertools.chain(lines, ["\0"]),
            delimiter=delimiter,
            skipinitialspace=True,
            quotechar=quote or None,
            quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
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

    def described(dialect: Dialect) -> Iterator[Row]:
        width = len(dialect.header or ()) - len(dialect.repeated) - len(dialect.constants)
        yield dialect.skip, dialect.header or ()
        for number, cells in itertools.islice(rows(dialect.delimiter), dialect.skip, None):
            if any(str(cell).strip() for cell in cells):
                own = [*cells[:width], *[""] * (width - len(cells))]
                for k, default in dialect.defaults.items():
                    own[k] = own[k] if str(own[k]).strip() else default
                yield number, [*own, *(own[k] for k in dialect.repeated), *dialect.constants]

    if dialect and dialect.header:
        return [Reading(functools.partial(described, dialect), dialect.delimiter, size=size)], note
    marks = [dialect.delimiter] if dialect else DELIMITERS
    return [Reading(functools.partial(rows, mark), mark, size=size) for mark in marks], note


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
            yield number, [typed(cell) for cell in cells]

    return Reading(rows, size=len(frame))
