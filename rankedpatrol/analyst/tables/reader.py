"""From a path or a DataFrame to a `Sheet` that holds the data rows and nothing else."""

import collections
import contextlib
import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import (
    containers,
    header,
    names,
    numerals,
    other_formats,
    sources,
    totals,
    workbooks,
    worksheet_view,
)
from rankedpatrol.analyst.tables.cells import Cell, typed
from rankedpatrol.analyst.tables.containers import Member
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.sheet import Column, Sheet, as_text
from rankedpatrol.analyst.tables.sources import Reading, Row
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike

Table = PathLike | pd.DataFrame
CHUNK_CELLS = 20_000


@dataclasses.dataclass
class Reader:
    """Reads tables with one set of options, and gathers what there is to tell about them."""

    encoding: str | None = None
    decimal: str | None = None
    findings: Findings = dataclasses.field(default_factory=Findings)
    dialects: Sequence[Callable[[bytes], sources.Dialect | None]] = ()  # From how a file begins.

    def read(
        self,
        table: Table | Member,
        roles: Sequence[names.Role],
        chosen: Mapping[str, str | None],
        expected: Sequence[str],
        worksheet: str | None = None,
        argument: str = "sheet",
    ) -> Sheet:
        """`chosen` holds columns that the user named, and `expected` names that it should hold."""
        [(sheet, _)] = self.read_in_parts(table, roles, chosen, expected, worksheet, argument)
        return sheet

    def read_in_parts(
        self,
        table: Table | Member,
        roles: Sequence[names.Role],
        chosen: Mapping[str, str | None],
        expected: Sequence[str],
        worksheet: str | None = None,
        argument: str = "sheet",
        rows_in_part: int | None = None,
    ) -> Iterator[tuple[Sheet, float]]:
        """The table a part at a time, to save memory, each with the share that is then read."""
        source, name = _source(table)
        mark = self.decimal
        if mark is not None and mark not in numerals.MARKS.values():
            mark = numerals.MARKS[checks.one_of(option("decimal"), mark, numerals.MARKS)]
        whole = Sheet(name, [], np.zeros(0, np.int64), [], self.findings, chosen, mark)
        named = [column for column in chosen.values() if column]
        usual = {heading for role in roles for heading in role.headings}
        with naming(name):
            readings = self._readings(source, whole, [*expected, *named])
            reading, first = readings[0], 0
            if not (isinstance(source, pd.DataFrame) or (source.dialect and source.dialect.header)):
                headings = usual | set(map(names.heading, named))
                reading, first = header.choose(
                    readings, headings, set(map(names.loose, expected)), worksheet, argument
                )
            if reading.worksheet and len(readings) > 1:
                whole.name = f"{name} [{reading.worksheet}]" if worksheet else name
                whole.note(
                    f"read the worksheet {reading.worksheet!r}; {option(argument)} chooses another."
                )
            whole.comma_separated, whole.worksheet = reading.delimiter == ",", reading.worksheet
        rows, more = _data_rows(whole, reading, first), True
        while more:
            with naming(name):
                sheet = _filled(whole, itertools.islice(rows, rows_in_part))
            more = len(sheet.rows) == rows_in_part
            share = (
                min(1.0, int(sheet.rows[-1]) / (reading.size or sources.MAX_ROWS)) if more else 1
            )
            if reading.layout is not None:
                worksheet_view.note_hidden(sheet, reading.layout())
            if reading.layout is not None and rows_in_part is None:
                worksheet_view.split_headings(sheet, reading.layout(), first)
            if rows_in_part is None:  # In dated records, see `totals.drop_undated`.
                totals.drop(sheet, set(map(names.key, expected)))
            yield sheet, share

    def read_list(
        self,
        table: Table,
        fits: Callable[[str], object],
        known: Sequence[str],
        worksheet: str | None,
        argument: str,
    ) -> tuple[str, list[tuple[int, list[str]]]]:
        """For a list that may have no header: its name, and each filled row's number and texts.

        The delimiter or the worksheet is the one in which the most cells `fits`.
        """
        source, name = _source(table)
        sheet = Sheet(name, [], np.zeros(0, np.int64), [], self.findings, {})
        with naming(name):
            readings = header.candidates(
                self._readings(source, sheet, list(known)), worksheet, argument
            )
            texts = [[(n, [*map(as_text, row)]) for n, row in r.rows()] for r in readings]
            hits = [sum(bool(fits(text)) for _, row in rows for text in row) for rows in texts]
            if not any(any(row) for rows in texts for _, row in rows):
                raise ValueError("it is empty")
            if readings[0].worksheet and np.count_nonzero(hits) > 1:
                raise ValueError(
                    f"several of its worksheets could be meant; choose with {option(argument)}"
                )
        return name, [(number, row) for number, row in texts[np.argmax(hits)] if any(row)]

    def of_features(self, name: str, attributes: pd.DataFrame) -> Sheet:
        """The attributes of a map layer or a GPX file. The index numbers the rows."""
        titles = [names.clean(str(title)) for title in attributes.columns]
        sheet = Sheet(name, titles, np.zeros(0, np.int64), [], self.findings, {})
        rows = attributes.itertuples(name=None)
        with naming(name):
            return _filled(sheet, ((number, [*map(typed, cells)]) for number, *cells in rows))

    def worksheets(self, source: Member) -> list[str]:
        """The visible ones, or none if it is no workbook."""
        if source.path.suffix.lower() not in (".xlsx", ".xlsm", ".xls", ".ods"):
            return []
        with contextlib.suppress(ValueError):  # Reading it will say what is wrong.
            return [str(r.worksheet) for r in workbooks.readings(source.read()) if not r.hidden]
        return []

    def _readings(
        self, source: pd.DataFrame | Member, sheet: Sheet, expected: list[str]
    ) -> list[Reading]:
        if isinstance(source, pd.DataFrame):
            return [sources.frame_reading(source)]
        data = source.read()
        other_formats.refuse(data)
        if data.startswith((workbooks.ZIP, workbooks.OLD_EXCEL)):
            return workbooks.readings(data)
        dialect = source.dialect or next(
            filter(None, (d(data[:9999]) for d in self.dialects)), None
        )
        readings, note = sources.text_readings(data, self.encoding, expected, dialect)
        if note:
            sheet.caution(note)
        return readings


def as_list(tables: Table | Sequence[Table]) -> list[Table]:
    return (
        list(tables) if isinstance(tables, Sequence) and not isinstance(tables, str) else [tables]
    )


def _source(table: Table | Member) -> tuple[pd.DataFrame | Member, str]:
    if isinstance(table, pd.DataFrame):
        return table, "the DataFrame"
    member = table if isinstance(table, Member) else containers.open_bundle(table).table()
    return member, member.name


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cannot read {name}: {error}") from None


def _data_rows(sheet: Sheet, reading: sources.Reading, first: int) -> Iterator[Row]:
    """Set the header, and yield the rows below it that hold data, all of its width."""
    skips, width, titles = sheet.findings.skips, 0, None
    after_gap, short = False, []
    asides: list[Row] = []  # Lone cells after a blank row: footnotes, unless data follows.
    for number, cells in reading.rows():
        if not (cells and str(cells[0]).strip()) and not any(str(cell).strip() for cell in cells):
            after_gap = width > 0
            continue
        if number < first:
            skips.append((sheet.name, number, "it is above the header"))
            continue
        if titles is None:
            if len(cells) > sources.MAX_COLUMNS and any(cells[sources.MAX_COLUMNS :]):
                raise ValueError(f"it has more columns than the limit of {sources.MAX_COLUMNS:,}")
            titles = cells
            sheet.header = [names.clean(str(cell)) for cell in cells[: sources.MAX_COLUMNS]]
            width = len(sheet.header)
            continue
        if cells == titles:
            skips.append((sheet.name, number, "it repeats the header"))
            continue
        if len(cells) != width:
            if reading.delimiter and any(str(cell).strip() for cell in cells[width:]):
                raise ValueError(
                    f"row {number} has {len(cells)} cells, and the header in row {first} has "
                    f"{width}. A cell that holds {reading.delimiter!r} needs quotes around it"
                )
            if reading.delimiter and len(cells) == 1:
                skips.append((sheet.name, number, "it is a single cell"))
                continue
            if reading.delimiter and len(cells) < width:
                short.append(number)
            cells = [*cells[:width], *[""] * (width - len(cells))]
        if after_gap and width > 1 and _is_remark(cells):
            asides.append((number, cells))
            continue
        yield from asides
        asides, after_gap = [], False
        yield number, cells
    skips += [(sheet.name, number, "it is a remark below the table") for number, _ in asides]
    if short:
        sheet.note(f"rows {listing(short)} end early; their last cells count as empty.")


def _is_remark(cells: Sequence[Cell]) -> bool:
    return " " in str(cells[0]).strip() and not any(str(cell).strip() for cell in cells[1:])


def _filled(sheet: Sheet, rows: Iterable[Row]) -> Sheet:
    indexes: list[dict[Cell, int]] = []
    numbers, chunks, count = [], [], 0
    waiting = iter(rows)
    while chunk := list(
        itertools.islice(waiting, max(1, CHUNK_CELLS // (len(indexes) or CHUNK_CELLS)))
    ):
        indexes = indexes or [
            collections.defaultdict(itertools.count().__next__) for _ in sheet.header
        ]
        count += len(chunk)
        if count > sources.MAX_ROWS:
            raise sources.too_many_rows()
        if count * len(indexes) > sources.MAX_CELLS:
            raise ValueError(f"it has more cells than the limit of {sources.MAX_CELLS:,}")
        row_numbers, cells = zip(*chunk, strict=True)
        numbers.append(np.array(row_numbers))
        columns = zip(indexes, zip(*cells, strict=True), strict=True)
        chunks.append(
            np.array([list(map(index.__getitem__, column)) for index, column in columns], np.int32)
        )
    codes = np.hstack([np.zeros((len(sheet.header), 0), np.int32), *chunks])
    return dataclasses.replace(
        sheet,
        header=list(sheet.header),
        rows=np.concatenate([sheet.rows, *numbers]),
        columns=[Column(list(indexes[k]) if indexes else [], row) for k, row in enumerate(codes)],
    )
