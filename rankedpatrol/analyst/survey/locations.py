"""The locations of a survey, and which of them each row belongs to."""

import dataclasses
import re

import numpy as np

from rankedpatrol.analyst.geo import coordinates
from rankedpatrol.analyst.geo.coordinates import System
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.survey import centres, guesses
from rankedpatrol.analyst.survey.sightings import Sightings
from rankedpatrol.analyst.tables import names, numerals
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import column_option, coordinate_options, option
from rankedpatrol_env.arrays import Floats, Ints

WIDE = 2000  # Metres. Points further than this from their location's middle are hardly one place.
NO_FIX_REASON = "it has a placeholder for no GPS fix, such as (0, 0)"
SHEET_ERROR = re.compile(r"#.+[!?]|Err:\d+")  # As #REF! or #NAME?, in any language.


@dataclasses.dataclass
class Locations:
    names: list[str]
    of_row: Ints  # −1 for a row that belongs to none.
    coordinates: Floats | None = None
    unit: str | None = None
    title: str | None = None  # Of the column that names them.
    cells: Cells | None = None  # If they are the cells of a grid.


def read_locations(
    main: Sheet, seen: Sightings, points: coordinates.Points | None, gridded: bool
) -> Locations:
    used = (*seen.columns, *(points.columns if points else ()))
    column = guesses.location(main, used)
    if column is None and seen.wide and 0 not in used and not main.chosen.get("location"):
        cells = main.columns[0].values
        if not main.header[0] or not all(map(numerals.readings, cells)):
            column = 0
    if column is None and points is not None:
        return _at_points(main, points, gridded)
    if column is None and seen.wide and len(used) == len(main.header):
        main.note("no location column, so locations are numbered by row from 1.")
        return Locations([str(k + 1) for k in range(len(main.rows))], np.arange(len(main.rows)))
    if column is None:
        raise ValueError(
            f"{main.name} has no location column among {listing(main.header, 20)}; name it with "
            f"{column_option('location')}, or name the coordinates with {coordinate_options()}"
        )

    sites = Locations(*main.labels(column), title=main.header[column])
    if not sites.names and not gridded:
        raise main.error(sites.of_row < 0, column, "it is empty, so there are no locations")
    main.note(f"locations are in {sites.title!r}.")
    if not gridded:
        _check_names(main, sites, seen.wide)
    if points is not None:
        _place(sites, main, points, sites.of_row, quiet=gridded)
    return sites


def _check_names(main: Sheet, sites: Locations, wide: bool) -> None:
    main.skip(sites.of_row < 0, "it names no location")
    if wide and (repeats := (sites.of_row >= 0).sum() - len(sites.names)):
        main.note(f"{repeats:,} rows repeat a location, and are added to it.")
    odd = [n for n in sites.names if n.casefold() in numerals.MISSING or SHEET_ERROR.fullmatch(n)]
    if odd:
        main.caution(f"{listing(odd)} is taken as the name of a location.")
    if (
        guesses.is_vague(sites.title or "")
        and not wide
        and len(sites.names) == len(main.rows) > 4
        and not main.chosen.get("location")
    ):
        main.caution(
            f"{sites.title!r} differs in every row, so each sighting is a location. If not, set "
            f"{column_option('location')} or {option('cell_size')}."
        )


def _at_points(main: Sheet, points: coordinates.Points, gridded: bool) -> Locations:
    of_row = np.full(len(main.rows), -1)
    if gridded:
        return Locations([], of_row, np.zeros((0, 2)), points.unit)
    known = ~np.isnan(points.xy[:, 0])
    distinct, of_point = np.unique(points.xy[known], axis=0, return_inverse=True)
    of_row[known] = of_point.ravel()  # NumPy 2.0.0 gives a column.
    main.skip(points.no_fix, NO_FIX_REASON)
    main.skip(~known & ~points.no_fix, "it has no coordinates")
    main.caution(
        f"no location column, so each point is a location; {option('cell_size')} bins them."
    )
    return Locations([f"{x!r} {y!r}" for x, y in distinct.tolist()], of_row, distinct, points.unit)


def _place(
    sites: Locations, sheet: Sheet, points: coordinates.Points, owner: Ints, quiet: bool
) -> None:
    sites.coordinates, reach = centres.of_points(points, owner, len(sites.names))
    sites.unit = points.unit

    def some(chosen: Ints) -> str:
        return listing(sites.names[i] for i in chosen)

    near = ~points.far & ~np.isnan(points.xy[:, 0])
    if len(far := np.setdiff1d(owner[points.far & (owner >= 0)], owner[near])):
        sheet.caution(f"{some(far)} lie far from the rest. Is there a typo?")
    if quiet and points.unit:  # On a grid, a row with no point must not be put in such a middle.
        sites.coordinates[reach > WIDE] = np.nan
    if quiet or not reach.any():
        return
    if points.unit and (reach > WIDE).any():
        sheet.caution(
            f"the points of {some(np.flatnonzero(reach > WIDE))} lie up to "
            f"{reach.max() / 1000:.3g} km from their mean, which is taken. If they are not one "
            f"place, set {option('cell_size')}."
        )
    else:
        sheet.note(f"{some(np.flatnonzero(reach))} lie at several points; took the mean.")


def add_coordinates(sites: Locations, sheet: Sheet, system: System, every: bool) -> None:
    """From a second table. If it lists `every` location surveyed, those with no sighting join."""
    column = guesses.shared_key(sheet, sites.title, sites.names)
    points = coordinates.read_points(sheet, system, (column,), needed=True)
    if points is None and not every:
        sheet.require(names.X, (column,))
    if every:
        known = set(map(names.key, sites.names))
        empty = [name for name in sheet.labels(column)[0] if names.key(name) not in known]
        sites.names += empty
        if empty:
            sheet.note(f"{len(empty):,} locations have no row in the survey, and so no animals.")
        if points is None:
            return
    owner = sheet.locate(column, sites.names, others="its location is not in the survey")
    if points is None or np.isnan(points.xy[owner >= 0]).all():
        raise ValueError(f"{sheet.name} gives coordinates for none of {listing(sites.names)}")
    sheet.note(f"joined on {sheet.header[column]!r}.")
    _place(sites, sheet, points, owner, quiet=False)
