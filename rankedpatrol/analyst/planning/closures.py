"""The locations to keep out of in this round."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo.grid_locations import OLD_NAME, Cells
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol.analyst.tables.sheet import Column, Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Bools


def open_locations(closed: Any, park: Park, reader: Reader, worksheet: str | None) -> Bools:
    """`closed` lists locations: in a table, one on each line of a file, or as names."""
    is_open = np.ones(park.n_locations, np.bool_)
    if closed is None:
        return is_open
    if park.effort_levels[0] > 0:
        raise ValueError(f"{option('closed')} needs a park with 0 among its effort levels")
    if not isinstance(closed, str | os.PathLike | pd.DataFrame):
        closed = pd.DataFrame({"location": list(closed)}, dtype=object)
    cells, lookup = Cells.of(park), names.Lookup(park.locations)

    def is_location(text: str) -> bool:
        is_cell = cells is not None and (cells.grid.is_name(text) or OLD_NAME.fullmatch(text))
        return bool(is_cell) or lookup.find(text.removeprefix("'")) is not None

    name, rows = reader.read_list(closed, is_location, park.locations, worksheet, "closed_sheet")
    others, entries = _entries(rows, is_location)
    numbers, texts = np.array([n for n, _ in entries], np.int64), [text for _, text in entries]
    column = Column(list(texts), np.arange(len(texts), dtype=np.int32))
    sheet = Sheet(name, ["location"], numbers, [column], reader.findings, {})
    if others:
        sheet.caution(f"taken for a heading or a remark, and not a location: {listing(others)}.")
    if cells is not None:
        sheet.keep(cells.respell(sheet, 0, park.locations))
    is_open[sheet.locate(0, park.locations)] = False
    shut = [park.locations[i] for i in np.flatnonzero(~is_open)]
    sheet.note(f"{len(shut):,} locations are closed for this round: {listing(shut) or 'none'}.")
    return is_open


def _entries(
    rows: list[tuple[int, list[str]]], is_location: Callable[[str], bool]
) -> tuple[list[str], list[tuple[int, str]]]:
    """What is guessed to be a heading or a remark; and each text that must name a location.

    No row is passed over, since a patrol would then go where it must not.
    """
    first = next((k for k, (_, row) in enumerate(rows) if any(map(is_location, row))), len(rows))
    usual = names.LOCATION.headings
    for k, (_, titles) in enumerate(rows[:first]):
        if headed := [c for c, title in enumerate(titles) if names.heading(title) in usual]:
            below = [(n, row + [""] * len(titles)) for n, row in rows[k + 1 :]]
            held = [sum(is_location(row[c]) for _, row in below) for c in range(len(titles))]
            column = max([*headed, *range(len(titles))], key=held.__getitem__)
            return [], [(number, row[column]) for number, row in below]
    has_heading = first > 0 and len(rows) > 1
    others, entries = [text for text in rows[0][1] if text] if has_heading else [], []
    for number, row in rows[has_heading:]:
        filled = list(filter(None, row))
        # A row of several locations is a list. Beside just one, the other cells are remarks.
        named = list(filter(is_location, filled))
        entries += [(number, text) for text in (named if len(named) == 1 else filled)]
        others += [text for text in filled if len(named) == 1 and text not in named]
    return others, entries
