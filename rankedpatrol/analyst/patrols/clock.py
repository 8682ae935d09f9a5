"""Putting every file on the park's clock. GPX is in UTC, and SMART's tables are in local time."""

import collections
from typing import Any

import numpy as np

from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables import times
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography.grid import wrapped

PLAUSIBLE = 3  # Hours between a zone and the time by the sun. Western China is that far off.


def put_on_the_parks_clock(records: list[DatedPoints], given: float | None, frame: Frame) -> None:
    """`given` is the user's offset from UTC, in hours. A time with no zone stays as it is."""
    zones = collections.Counter[float]()
    for one in records:
        named, counts = np.unique(one.table["offset"].dropna(), return_counts=True)
        zones.update(dict(zip(named.tolist(), counts.tolist(), strict=True)))
    if not zones:
        frame.findings.notes.append(
            "No file names a time zone, so all times are taken as the park's."
        )
        return
    offset, source = (
        (given, f"as {option('utc_offset')} says") if given is not None else _guessed(zones, frame)
    )
    if offset is None:
        frame.findings.caution(
            "Some times are in UTC, and the park's longitude is not known, so they stay as they "
            f"are. {option('utc_offset')} gives the park's clock."
        )
        return
    moved = sum(_shift(one, offset) for one in records)
    told = f"Times are put on the park's clock, {times.zone_name(offset)}, {source}."
    if given is None:
        told += f" If that is wrong, set {option('utc_offset')}."
    if moved and given is None:
        frame.findings.caution(f"{told} It changes the date of {moved:,} points.")
    else:
        frame.findings.notes.append(told)


def _guessed(zones: collections.Counter[float], frame: Frame) -> tuple[float | None, str]:
    """The files' commonest zone other than UTC, if it fits the longitude; else the sun's."""
    degrees = frame.in_degrees()
    solar = None if degrees is None else _by_the_sun(degrees[len(degrees) // 2])
    for zone, _ in zones.most_common():
        if zone != 0 and (solar is None or abs((zone - solar + 12) % 24 - 12) <= PLAUSIBLE):
            return zone, "as in the files"
    return None if solar is None else round(solar), "guessed from its longitude"


def _by_the_sun(point: Floats) -> float:
    """Hours from UTC. The date line bends east of Fiji, Tonga and Samoa, which adds a day."""
    longitude, latitude = float(wrapped(point[:1])[0]), point[1]
    return longitude / 15 + (24 if longitude < -171 and latitude < 0 else 0)


def _shift(points: DatedPoints, offset: float) -> int:
    """Move the points to that offset from UTC, and count those whose date changes."""
    table = points.table
    if table["offset"].isna().all():
        return 0
    ahead = (offset - table["offset"].astype(np.float64)) * 3600
    changed: dict[str, Any] = {}
    for day, second in (("day", "second"), ("day", "began"), ("last_day", "last_second")):
        if second in table:
            days, seconds = divmod(table[second] + ahead, 86_400)
            changed[day] = changed.get(day, table[day]) + days.fillna(0).astype(np.int64)
            changed[second] = seconds.fillna(table[second])
    points.table = table.assign(**changed)
    return int((points.table["day"] != table["day"]).sum())
