"""Times of day and their zones, as people and devices write them."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables.cells import Cell, stored
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats

IMPOSSIBLE = -1.0  # The second of a time such as 25:70.
_OFFSET = r"(?P<sign>[+−-]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d|0))?"
_TIME = re.compile(
    r"(?P<t>(?<=\d)t)?(?<![\d:])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"(?:\s?(?P<half>[ap])\.? ?m\b\.?)?"
    # A zone's name, such as EAT, may be followed by an offset or by the year.
    r"(?:\s?\(?(?:(?P<utc>z|utc|gmt)\b|[a-z]{3,4}(?=\)?$| \d{4}$|[+-]))\)?)?"
    rf"(?:\s?{_OFFSET}(?![:\d]))?",
    re.IGNORECASE,
)
_IN_HEADING = re.compile(rf"(?<![a-z])(?:utc|gmt)(?![a-z])[ _]?(?:{_OFFSET})?", re.IGNORECASE)


class Stamp(NamedTuple):
    day: Cell  # As it is written: `dates.moment` reads it.
    second: float = math.nan  # Of the day.
    offset: float = math.nan  # Hours ahead of UTC, if it says. A name such as EAT is local time.


def split(cell: Cell) -> Stamp:
    """A date with or without a time."""
    cell = stored(cell)
    if isinstance(cell, datetime.datetime):
        ahead = cell.utcoffset()
        offset = math.nan if ahead is None else ahead.total_seconds() / 3600
        return Stamp(cell.date(), 3600 * cell.hour + 60 * cell.minute + cell.second, offset)
    if isinstance(cell, float) and math.isfinite(cell):  # A spreadsheet's number of days.
        return Stamp(int(cell), 86_400 * (cell % 1))
    if not isinstance(cell, str):
        return Stamp(cell)
    if (match := _TIME.search(cell)) is None:
        return Stamp(cell.strip())
    before, after = cell[: match.start()].strip(" ,"), cell[match.end() :].strip(" ,")
    day = f"{before} {after}".strip() if not before or re.fullmatch(r"\d{4}", after) else before
    # In `08:00-10:00`, the second half is the end of a span.
    is_span = match["sign"] == "-" and not (match["second"] or match["t"] or match["utc"])
    offset = _hours(match) if match["sign"] and not is_span else 0 if match["utc"] else math.nan
    return Stamp(day, _second(match) if not abs(offset) > 14 else IMPOSSIBLE, offset)


def of_day(cell: Cell) -> Stamp:
    """A cell of a column of times."""
    cell = stored(cell)
    if isinstance(cell, int | float) and 0 <= cell < 1:  # As a spreadsheet stores a time.
        return Stamp("", 86_400.0 * cell)
    if isinstance(cell, float) and cell < 10_000:  # No stored date: 7.30 is 7:30, or else 7:18.
        return Stamp("")
    return split(cell)


def split_iso(cells: Sequence[Any]) -> tuple[np.ndarray, Floats, Floats] | None:
    """Quick, for millions as in `2025-01-06T08:15:00Z`: their days, seconds and offsets."""
    try:
        texts = [cell[:19] for cell in cells if cell[16] == ":" and cell[4] == "-"]
        ending, endings = pd.factorize(
            np.array([cell[19:].lstrip(".0123456789") for cell in cells], object)
        )
        if len(texts) < len(cells) or not all(
            re.fullmatch(r"Z?|[+-](0\d|1[0-4]):?\d\d", e) for e in endings
        ):
            return None
        stamps = np.array(texts, "datetime64[s]")
    except (TypeError, IndexError, ValueError):
        return None
    days = stamps.astype("datetime64[D]")
    offsets = np.array([split(f"00:00:00{one}").offset for one in endings], np.float64)
    return days, (stamps - days).astype(np.float64), offsets[ending]


def offset_in_heading(title: str) -> float:
    """As in `Reported_At_(GMT+2:0)` or `Time UTC`; NaN if it names no zone."""
    match = _IN_HEADING.search(title)
    return math.nan if match is None else _hours(match) if match["sign"] else 0.0


def utc_offset(given: float | str) -> float:
    """Hours, from `3`, `-4.5`, `+05:30` or `UTC+7`."""
    text = re.sub("^(utc|gmt) ?(?=.)", "", str(given).strip().lower())
    text = "0" if text in ("utc", "gmt", "z") else text
    hours = math.nan
    if match := re.fullmatch(_OFFSET, text if text.startswith(("+", "-", "−")) else f"+{text}"):
        hours = _hours(match)
    elif re.fullmatch(r"[+-]?\d\d?\.\d+", text):
        hours = float(text)
    if not -12 <= hours <= 14 or hours * 4 % 1:
        raise ValueError(
            f"{option('utc_offset')} must be the hours by which the park's clock is ahead of UTC, "
            f"from -12 to 14, such as 3, -4 or +05:30; not {given!r}"
        )
    return hours


def zone_name(hours: float) -> str:
    whole, minutes = divmod(round(60 * abs(hours)), 60)
    sign = "-" if hours < 0 else "+"
    return f"UTC{sign}{whole}:{minutes:02}" if minutes else f"UTC{sign}{whole}"


def _second(match: re.Match[str]) -> float:
    hour, minute = int(match["hour"]), int(match["minute"])
    second = float((match["second"] or "0").replace(",", "."))
    if hour > 24 or minute > 59 or second >= 61:
        return IMPOSSIBLE
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    return 3600 * hour + 60 * minute + second


def _hours(match: re.Match[str]) -> float:
    hours = int(match["hours"]) + int(match["minutes"] or 0) / 60
    return hours if match["sign"] == "+" else -hours
