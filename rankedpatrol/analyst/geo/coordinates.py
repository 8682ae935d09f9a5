"""Where the rows of a table are: their coordinates, and the unit of those."""

import re
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.geo import coordinate_columns, fixes, projections
from rankedpatrol.analyst.geo.coordinate_columns import Columns
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools, Floats
from rankedpatrol_env.support import checks

UNITS = ("degrees", "metres")


class Points(NamedTuple):
    xy: Floats  # A row each, with NaN where there is none.
    unit: str | None
    columns: Columns
    far: Bools  # The rows that lie far from the rest.
    no_fix: Bools  # The rows that held a placeholder.


class System(NamedTuple):
    """What the user or a format says about a survey's coordinates."""

    unit: str | None = None
    crs: str | None = None
    small_is_degrees: bool = False  # Whether values up to 180 are degrees, under any heading.


def read_points(
    sheet: Sheet, system: System, besides: tuple[int | None, ...], needed: bool = False
) -> Points | None:
    """A survey's points, in the unit that they are written in."""
    columns = coordinate_columns.find(sheet, besides, needed)
    if columns is None:
        return None
    xy = coordinate_columns.values(sheet, columns)
    half = np.isnan(xy).sum(axis=1) == 1
    sheet.caution("one coordinate is missing in {}, so that has no place.", half)
    xy[half] = np.nan
    title = sheet.header[columns.x]
    geographic = _says_longitude(title)
    if system.unit is None and (system.small_is_degrees or columns.x == columns.y):
        geographic |= bool(
            (abs(xy) <= (180, 90)).all(axis=1).sum() > (abs(xy) > 360).any(axis=1).sum()
        )
    no_fix = fixes.missing(xy, geographic or system.unit == "degrees")
    sheet.caution("there is a placeholder for no GPS fix in {}, so that has no place.", no_fix)
    xy[no_fix] = np.nan
    if np.isnan(xy).all():
        return None

    declared = coordinate_columns.declared_crs(sheet, columns)
    if needed and declared and system.crs is None and np.nanmax(abs(xy)) > 360:
        raise ValueError(
            f"{sheet.name}: its points say that they are in {declared}; set "
            f"{option('crs', declared)}"
        )
    _into_one_unit(sheet, xy, system.crs)
    unit = _unit(xy[~np.isnan(xy[:, 0])], title, geographic, system.unit)
    if unit == "degrees":
        _check_degrees(sheet, xy, columns)
    told = f"in {unit}" if unit else f"in no known unit; {option('coordinate_unit')} names one"
    why = " (they are too large for degrees)" if geographic and np.nanmax(abs(xy)) > 360 else ""
    titles = " and ".join(repr(sheet.header[k]) for k in dict.fromkeys(columns))
    sheet.note(f"coordinates are in {titles}, {told}{why}.")
    far = fixes.far_off(xy, unit)
    sheet.caution("far from the rest, so perhaps a typo: {}.", far)
    return Points(xy, unit, columns, far, no_fix)


def in_frame(sheet: Sheet, columns: Columns, frame: Frame) -> Floats:
    """A log's points in the park's coordinates, with NaN where there is no fix.

    A park's exports may change unit from one file to the next, or even within one.
    """
    xy = coordinate_columns.values(sheet, columns)
    xy[frame.has_no_fix(xy) | np.isnan(xy).any(axis=1)] = np.nan
    if frame.unit == "metres" and abs(frame.sample).min() < 10_000 and frame.crs is None:
        return xy  # A plot's own grid.
    large = np.asarray((abs(xy) > 360).any(axis=1))
    for rows, unit, source in (
        (large, "metres", coordinate_columns.declared_crs(sheet, columns) or frame.crs_of_metres),
        (~large & ~np.isnan(xy[:, 0]), "degrees", projections.DEGREES),
    ):
        if not rows.any() or (unit == frame.unit and (source is None or frame.crs is None)):
            continue
        if source is None or frame.crs is None:
            problem = f"{{}} is in {unit}, and the park is in {frame.unit}. {_ask_for_crs()}"
            raise sheet.error(rows, columns.x, problem)
        xy[rows] = projections.transformed(xy[rows], source, frame.crs)
    return xy


def _ask_for_crs() -> str:
    return f"Name the metres' projection, as in {option('crs', 'EPSG:32736')}"


def _says_longitude(title: str) -> bool:
    in_words = coordinate_columns.GEOGRAPHIC[0].intersection(names.words(title))
    return names.heading(title) in names.X.tiers[0] or bool(in_words)


def _unit(known: Floats, title: str, geographic: bool, given: str | None) -> str | None:
    if given is not None:
        return checks.one_of(option("coordinate_unit"), given.replace("meters", "metres"), UNITS)
    if geographic:
        return "metres" if (abs(known).max(axis=1) > 360).all() else "degrees"
    if abs(known).max() > 360 or re.search(r"east|utm|\bm\b", names.loose(title)):
        return "metres"
    return None


def _into_one_unit(sheet: Sheet, xy: Floats, crs: str | None) -> None:
    """Where some rows are in degrees and the others in a projection, put all in the projection."""
    size = abs(xy).max(axis=1)
    small, large = (size <= 180) & (xy % 1 != 0).all(axis=1), size > 100_000
    if not (small.any() and large.any()):
        return
    if crs not in (None, projections.DEGREES):
        xy[small] = projections.transformed(xy[small], projections.DEGREES, str(crs))
        sheet.caution("the coordinates in {} are taken for degrees, unlike the rest.", small)
    elif sheet.parts and {*sheet.parts.codes[small]} != {*sheet.parts.codes[large]}:
        raise ValueError(
            f"{sheet.name}: some coordinates are in degrees, and some in metres. {_ask_for_crs()}"
        )


def _check_degrees(sheet: Sheet, xy: Floats, columns: Columns) -> None:
    remedy = f"If the table holds metres, set {option('coordinate_unit', 'metres')}"
    for k, beyond in enumerate((abs(xy) > (360, 90)).T):
        if beyond.any():
            problem = f"{{}} is no {('longitude', 'latitude')[k]} in degrees. {remedy}"
            raise sheet.error(beyond, columns[k], problem)
