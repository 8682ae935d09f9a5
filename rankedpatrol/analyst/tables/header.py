"""Finding the header, and with it the delimiter or the worksheet."""

import collections
import contextlib
import itertools
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from rankedpatrol.analyst.tables import names, numerals
from rankedpatrol.analyst.tables.cells import Cell
from rankedpatrol.analyst.tables.sources import HEAD, Reading, Row
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.support import checks

# `names.heading` drops brackets, so it would take the cell `POINT (30 2)` for the heading `point`.
_A_POINT = re.compile(r"\(\s*-?[\d.]+ +-?[\d.]+")


class Header(NamedTuple):
    known: int  # How many of its cells we recognise.
    agreeing: int  # How many rows are as wide.
    row: int


def candidates(readings: Sequence[Reading], sheet: str | None, argument: str) -> Sequence[Reading]:
    """The worksheet that was asked for, or else all the readings that are not hidden."""
    worksheets = [reading.worksheet for reading in readings if reading.worksheet is not None]
    if sheet is not None and worksheets:
        found = names.Lookup(worksheets).find(sheet)
        if found is None:
            found = worksheets.index(checks.one_of(option(argument), sheet, worksheets))
        readings = [readings[found]]
    return [reading for reading in readings if not reading.hidden] or readings


def choose(
    readings: Sequence[Reading],
    usual: Collection[str],
    expected: Collection[str],
    sheet: str | None,
    argument: str = "sheet",
) -> tuple[Reading, int]:
    """The reading that makes the best table, and the number of its header row.

    `usual` are headings that we know, and `expected` are names that may head columns of numbers.
    """
    readings = candidates(readings, sheet, argument)
    headers = {}
    for reading in readings:
        head: list[Row] = []
        with contextlib.suppress(ValueError):  # The real pass reports it, if this reading wins.
            for number, cells in itertools.islice(reading.rows(), HEAD):
                if any(str(cell).strip() for cell in cells):
                    head.append((number, cells))
        if head:
            headers[reading] = _header(head, usual, expected)
    if not headers:
        next(readings[0].rows(), None)
        raise ValueError("it is empty")
    best = max(headers, key=lambda reading: headers[reading][:2])
    enough = min(2, headers[best].known)
    rivals = [r.worksheet for r in headers if r.worksheet and headers[r].known >= enough]
    if len(rivals) > 1:
        raise ValueError(
            f"the table could be any of the worksheets {rivals}; choose one with "
            f"{option(argument)}. To use several, name each after its species, or stack them into "
            "one"
        )
    return best, headers[best].row


def _header(head: list[Row], usual: Collection[str], expected: Collection[str]) -> Header:
    widths = collections.Counter(len(cells) for _, cells in head if len(cells) > 1)
    filled = [sum(bool(str(cell).strip()) for cell in cells) for _, cells in head]
    best, best_key, best_filled = Header(0, 0, head[0][0]), (-1, False), 0
    for k, (number, cells) in enumerate(head):
        below = head[k + 1][1] if k + 1 < len(head) else ()
        known = _recognised(cells, below, usual, expected)
        # Beside a title, a header is a row that is nearly as full as the fullest.
        full = filled[k] > 1 and filled[k] >= max(filled) - 1
        weight = len(known) if full or len(known) > 1 else 0
        if (weight, full) > best_key and (weight > 1 or not best_key[1] or filled[k] > best_filled):
            best = Header(weight, widths[len(cells)], number)
            best_key, best_filled = (weight, full), filled[k]
    return best


def _recognised(
    cells: Sequence[Cell], below: Sequence[Cell], usual: Collection[str], expected: Collection[str]
) -> set[str]:
    """The cells that are usual headings, or expected names with no text below them."""
    known = set()
    for c, cell in enumerate(cells):
        if not isinstance(cell, str) or _A_POINT.search(cell):
            continue
        heads_numbers = below and (c >= len(below) or numerals.readings(below[c]))
        if names.heading(cell) in usual or (heads_numbers and names.loose(cell) in expected):
            known.add(cell)
    return known
