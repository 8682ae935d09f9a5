"""From a path or a DataFrame to a `Sheet` that holds the data rows and nothing else."""

import collections
import dataclasses
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from rankedpatrol.analyst.sheets import header, names, numerals, sources
from rankedpatrol.analyst.sheets.findings import Findings, listing
from rankedpatrol.analyst.sheets.sheet import Column, Sheet
from rankedpatrol.analyst.sheets.sources import Cell, Row
from rankedpatrol_env import checks
from rankedpatrol_env.files import PathLike

Table = PathLike | pd.DataFrame
CHUNK_CELLS = 20_000
TOTAL = re.compile(
    r"(grand |sub-? ?|overall )?(totals?|sum|totaux|totale?s?|totaal|summe|gesamt|suma|soma|somme|"
    r"jumla|σ|итого|всего|合计|合計|总计)( general| geral| result)?( ?\(.*\))? ?[:=]?"
)


@dataclasses.dataclass
class Reader:
    """Reads tables with one set of options, and gathers what there is to tell about them."""

    encoding: str | None = None
    decimal: str | None = None
    findings: Findings = dataclasses.field(default_factory=Findings)

    def read(
        self,
        table: Table,
        roles: Sequence[names.Role],
        chosen: Mapping[str, str | None],
        expected: Sequence[str],
        worksheet: str | None = None,
    ) -> Sheet:
        """`chosen` holds columns that the user named, and `expected` names that it should hold."""
        name = "the DataFrame" if isinstance(table, pd.DataFrame) else str(table)
        mark = self.decimal
        if mark is not None and mark not in numerals.MARKS.values():
            mark = numerals.MARKS[checks.one_of("--decimal", mark, numerals.MARKS)]
        sheet = Sheet(name, [], np.zeros(0, np.int64), [], self.findings, chosen, mark)
        named = [column for column in chosen.values() if column]
        usual = {heading for role in roles for tier in role.tiers for heading in tier}
        try:
            readings = self._readings(table, sheet, [*expected, *named])
            reading, first = readings[0], 1
            if not isinstance(table, pd.DataFrame):
                headings = usual | set(map(names.heading, named))
                reading, first = header.choose(
                    readings, headings, set(map(names.loose, expected)), worksheet
                )
            if reading.worksheet and len(readings) > 1:
                sheet.note(f"read the worksheet {reading.worksheet!r}; --sheet chooses another.")
            sheet.comma_separated = reading.delimiter == ","
            _fill(sheet, _data_rows(sheet, reading, first))
        except ValueError as error:
            raise ValueError(f"cannot read {name}: {error}") from None
        _drop_totals(sheet, set(map(names.key, expected)))
        return sheet

    def _readings(self, table: Table, sheet: Sheet, expected: list[str]) -> list[sources.Reading]:
        if isinstance(table, pd.DataFrame):
            return [sources.frame_reading(table)]
        if Path(table).stat().st_size > sources.MAX_BYTES:
            raise ValueError(f"it is larger than the limit of {sources.MAX_BYTES >> 20:,} MB")
        with Path(table).open("rb") as file:
            data = file.read(sources.MAX_BYTES + 1) if not Path(table).is_file() else file.read()
        if data.startswith(b"PK\x03\x04"):
            return sources.workbook_readings(data)
        readings, note = sources.text_readings(data, self.encoding, expected)
        if note:
            sheet.note(note)
        return readings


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


def _fill(sheet: Sheet, rows: Iterable[Row]) -> None:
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
    sheet.rows = np.concatenate([sheet.rows, *numbers])
    sheet.columns = [
        Column(list(indexes[k]) if indexes else [], row) for k, row in enumerate(codes)
    ]


def _drop_totals(sheet: Sheet, expected: set[str]) -> None:
    """Skip rows whose first filled cell says "total", unless that is a name that we expect."""
    totals, unfilled = np.zeros(len(sheet.rows), np.bool_), np.ones(len(sheet.rows), np.bool_)
    for k, column in enumerate(sheet.columns):
        if not unfilled.any():
            break
        keys = list(map(names.key, sheet.texts(k)))
        says_total = [bool(TOTAL.fullmatch(key)) and key not in expected for key in keys]
        totals |= unfilled & np.array(says_total)[column.codes]
        if sheet.header[k]:  # A column with no name holds row numbers, as R and pandas write them.
            unfilled &= np.array([not key for key in keys])[column.codes]
    sheet.skip(totals, "it is a totals row")
    sheet.keep(~totals)
