"""Where the rows of a table are: their coordinates, and the unit of those."""

import re
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.tables import names, numeric
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import coordinate_options, option
from rankedpatrol_env import checks, geometry
from rankedpatrol_env.arrays import Bools, Floats, Ints

UNITS = ("degrees", "metres")
NO_FIX = (0, -1, 999, -999, 9999, -9999, -99999)  # What devices write, in both columns.
# Words that mark a coordinate within a longer heading, such as a question's name.
GEOGRAPHIC = ({"longitude", "lon", "long", "lng"}, {"latitude", "lat"})
PLANE = ({"easting", "x"}, {"northing", "y"})


class Points(NamedTuple):
    xy: Floats  # A row each, with NaN where there is none.
    unit: str | None
    columns: tuple[int, int]
    far: Bools  # The rows that lie far from the rest.


def coordinate_columns(
    sheet: Sheet, besides: tuple[int | None, ...], needed: bool
) -> tuple[int, int] | None:
    x, y = sheet.find(names.X, besides), sheet.find(names.Y, besides)
    if x is not None or y is not None:
        return sheet.require(names.X, besides), sheet.require(names.Y, besides)
    if sheet.chosen.get("x"):
        return None
    pairs, east, north = _prefixed_pairs(sheet, besides), sheet.column("e"), sheet.column("n")
    if not pairs and east is not None and north is not None and not {east, north} & {*besides}:
        pairs = [(east, north)] if all(map(sheet.holds_numbers, (east, north))) else []
    if len(pairs) > 1:
        titles = listing(tuple(sheet.header[k] for k in pair) for pair in pairs)
        doubt = f"the coordinates could be {titles}; choose with {coordinate_options()}"
        if needed:
            raise ValueError(f"{sheet.name}: {doubt}")
        sheet.caution(f"{doubt}.")
    return pairs[0] if len(pairs) == 1 else None


def _prefixed_pairs(sheet: Sheet, besides: tuple[int | None, ...]) -> list[tuple[int, int]]:
    """Columns of numbers whose headings differ only as `easting` does from `northing`."""
    titles = {k: names.words(title) for k, title in enumerate(sheet.header) if k not in besides}
    for marks in (GEOGRAPHIC, PLANE):
        xs, ys = (
            {
                tuple(w for w in own if w not in side): k
                for k, own in titles.items()
                if side & {*own}
            }
            for side in marks
        )
        pairs = [(xs[rest], ys[rest]) for rest in xs if rest in ys and "bbox" not in rest]
        if pairs := [pair for pair in pairs if all(map(sheet.holds_numbers, pair))]:
            return pairs
    return []


def read_points(
    sheet: Sheet, unit: str | None, besides: tuple[int | None, ...], needed: bool = False
) -> Points | None:
    columns = coordinate_columns(sheet, besides, needed)
    if columns is None:
        return None
    xy = np.column_stack([numeric.positions(sheet, k) for k in columns])
    half = np.isnan(xy).sum(axis=1) == 1
    sheet.caution("one coordinate is missing in {}, so that has no place.", half)
    xy[half] = np.nan
    title = sheet.header[columns[0]]
    geographic = names.heading(title) in names.X.tiers[0] or bool(
        GEOGRAPHIC[0] & {*names.words(title)}
    )
    no_fix = _no_fix(xy, geographic or unit == "degrees")
    sheet.caution("there is a placeholder for no GPS fix in {}, so that has no place.", no_fix)
    xy[no_fix] = np.nan
    known = xy[~np.isnan(xy[:, 0])]
    if not len(known):
        return None

    if unit is not None:
        unit = checks.one_of(option("coordinate_unit"), unit.replace("meters", "metres"), UNITS)
    elif geographic:
        unit = "metres" if (abs(known).max(axis=1) > 360).all() else "degrees"
    elif abs(known).max() > 360 or re.search(r"east|utm|\bm\b", names.loose(title)):
        unit = "metres"
    if unit == "degrees":
        check_degrees(sheet, xy, columns, f"set {option('coordinate_unit', 'metres')}")
    told = f"in {unit}" if unit else f"in no known unit; {option('coordinate_unit')} names one"
    why = " (they are too large for degrees)" if geographic and abs(known).max() > 360 else ""
    sheet.note(f"coordinates are in {title!r} and {sheet.header[columns[1]]!r}, {told}{why}.")
    far = _far_off(xy, unit)
    sheet.caution("far from the rest, so perhaps a typo: {}.", far)
    return Points(xy, unit, columns, far)


def check_degrees(sheet: Sheet, xy: Floats, columns: tuple[int, int], remedy: str) -> None:
    for k, beyond in enumerate((abs(xy) > (360, 90)).T):
        if beyond.any():
            problem = f"{{}} is no {('longitude', 'latitude')[k]} in degrees. If the table holds "
            raise sheet.error(beyond, columns[k], f"{problem}metres, {remedy}")


def _no_fix(xy: Floats, geographic: bool) -> Bools:
    """Such values are taken at their word only among other points, as on a plot's own grid."""
    found = np.zeros(len(xy), np.bool_)
    marked = {value: (abs(xy - value) < 1e-6).all(axis=1) for value in NO_FIX}
    rest = xy[~np.isnan(xy[:, 0]) & ~np.any(list(marked.values()), axis=0)]
    for value, rows in marked.items():
        if not len(rest):
            found |= rows & geographic & (value != -1)
        elif rows.any():
            gap, extent = np.hypot(*(rest - value).T).min(), np.hypot(*np.ptp(rest, axis=0))
            at_sea = geographic and value != -1 and gap > 0.5
            found |= rows & (at_sea or (gap > 5 * extent and (extent > 0 or gap > 1000)))
    return found | _half_a_fix(xy, found, geographic)


def _half_a_fix(xy: Floats, no_fix: Bools, geographic: bool) -> Bools:
    """A placeholder in one coordinate, far from that coordinate of every other point."""
    marked = np.any([abs(xy - value) < 1e-6 for value in NO_FIX if value != -1], axis=0)
    rest = xy[~np.isnan(xy[:, 0]) & ~no_fix & ~marked.any(axis=1)]
    if not len(rest):
        return np.zeros_like(no_fix)
    gaps = np.maximum(rest.min(axis=0) - xy, xy - rest.max(axis=0))
    least = max(5 * np.hypot(*np.ptp(rest, axis=0)), 0.5 if geographic else 1000)
    return np.asarray((marked & (gaps > least)).any(axis=1))


def _far_off(xy: Floats, unit: str | None) -> Bools:
    """Ten times further from the middle than most distinct points are."""
    flat = geometry.plane(xy, unit)
    assert flat is not None
    known = flat[~np.isnan(flat[:, 0])]
    distinct = np.unique(known[:: 1 + len(known) // 100_000], axis=0)
    if len(distinct) < 3:
        return np.zeros(len(xy), np.bool_)
    middle = np.median(distinct, axis=0)
    usual = np.quantile(np.hypot(*(distinct - middle).T), 0.7, method="lower")
    return np.asarray(np.hypot(*(flat - middle).T) > max(10 * usual, 2000 if unit else 0))


def centres(points: Points, owner: Ints, count: int) -> tuple[Floats, Floats]:
    """The middle of each owner's points, NaN if it has none, and how far they reach from it.

    A point that lies far off does not move an owner that has others.
    """
    known = ~np.isnan(points.xy[:, 0]) & (owner >= 0)
    known &= ~(points.far & np.isin(owner, owner[known & ~points.far]))
    xy, owner = points.xy[known], owner[known]
    one = np.full((count, 2), np.nan)
    one[owner] = xy
    offsets = xy - one[owner]  # Averaging these keeps a repeated point exactly as it was.
    scale = np.ones(2)
    if points.unit == "degrees" and len(xy):
        offsets[:, 0] -= 360 * np.round(offsets[:, 0] / 360)  # 179.9 and −179.9 are neighbours.
        scale = geometry.metres_per_degree(xy)
    sums = np.column_stack([np.bincount(owner, offset, count) for offset in offsets.T])
    shift = sums / np.maximum(1, np.bincount(owner, minlength=count))[:, None]
    reach = np.zeros(count)
    np.maximum.at(reach, owner, np.hypot(*((offsets - shift[owner]) * scale).T))
    middle = one + shift
    if points.unit == "degrees":
        middle[:, 0] -= (
            360 * np.sign(one[:, 0]) * ((abs(middle[:, 0]) > 180) & (abs(one[:, 0]) <= 180))
        )
    return middle, reach
