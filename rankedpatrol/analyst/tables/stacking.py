"""Several tables as one."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol.analyst.tables.sheet import Column, Sheet


def stacked(sheets: Sequence[Sheet], name: str) -> Sheet:
    """Tables one below another, with their columns matched by name."""
    header = list(dict.fromkeys(title for sheet in sheets for title in sheet.header))
    lengths, columns = [len(sheet.rows) for sheet in sheets], []
    for title in header:
        index: dict[Cell, int] = {}
        parts = []
        for sheet, length in zip(sheets, lengths, strict=True):
            own = Column([""], np.zeros(length, np.int32))
            own = sheet.columns[sheet.header.index(title)] if title in sheet.header else own
            places = [index.setdefault(cell, len(index)) for cell in own.values]
            parts.append(np.array(places, np.int32)[own.codes])
        columns.append(Column(list(index), np.concatenate(parts)))
    files = Column(
        [s.name for s in sheets], np.repeat(np.arange(len(sheets), dtype=np.int32), lengths)
    )
    rows = np.concatenate([sheet.rows for sheet in sheets])
    return dataclasses.replace(
        sheets[0], name=name, header=header, rows=rows, columns=columns, parts=files
    )
