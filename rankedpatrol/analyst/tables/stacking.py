"""Several tables as one."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol.analyst.tables.sheet import Column, Sheet


def stacked(sheets: Sequence[Sheet], name: str) -> Sheet:
    """Tables one below another, with their columns matched by name."""
    if len(sheets) == 1:
        return sheets[0]
    places = list(map(_places, sheets))
    titles: dict[tuple[str, int], str] = {}  # As the first table that has the column spells it.
    for sheet, own in zip(sheets, places, strict=True):
        for key, k in own.items():
            titles.setdefault(key, sheet.header[k])
    columns = []
    for key in titles:
        index: dict[Cell, int] = {}
        parts = []
        for sheet, own in zip(sheets, places, strict=True):
            values, codes = sheet.columns[own[key]] if key in own else _same("", sheet)
            parts.append(
                np.array([index.setdefault(cell, len(index)) for cell in values], np.int32)[codes]
            )
        columns.append(Column(list(index), np.concatenate(parts)))
    files: list[Cell] = []
    of_row = []
    for sheet in sheets:
        values, codes = sheet.parts or _same(sheet.name, sheet)
        of_row.append(codes + len(files))
        files += values
    return dataclasses.replace(
        sheets[0],
        name=name,
        header=list(titles.values()),
        rows=np.concatenate([sheet.rows for sheet in sheets]),
        columns=columns,
        parts=Column(files, np.concatenate(of_row)),
        comma_separated=all(sheet.comma_separated for sheet in sheets),
    )


def _places(sheet: Sheet) -> dict[tuple[str, int], int]:
    """Each column by its name, and by how many before it have that name."""
    keys = list(map(names.loose, sheet.header))
    return {(key, keys[:k].count(key)): k for k, key in enumerate(keys)}


def _same(cell: Cell, sheet: Sheet) -> Column:
    """A column with this cell in every row."""
    return Column([cell] if len(sheet.rows) else [], np.zeros(len(sheet.rows), np.int32))
