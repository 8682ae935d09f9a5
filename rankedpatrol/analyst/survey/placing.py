"""Where a survey's locations lie: their coordinates, their projection, and their cells."""

import dataclasses
import functools

import numpy as np

from rankedpatrol.analyst.geo import coordinate_columns, coordinates, projections
from rankedpatrol.analyst.geo.boundary import Boundary
from rankedpatrol.analyst.geo.coordinates import Points, System
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.grid import cells_within, grid_for, in_order
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.survey.exports import Export
from rankedpatrol.analyst.survey.formats import known
from rankedpatrol.analyst.survey.locations import (
    NO_FIX_REASON,
    Locations,
    add_coordinates,
    read_locations,
)
from rankedpatrol.analyst.survey.side_tables import SideTable
from rankedpatrol.analyst.survey.sightings import Sightings
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.support import checks


@dataclasses.dataclass
class Surveyed:
    """The locations that a survey names, and the points of its rows, if they have any."""

    sheet: Sheet
    locations: Locations
    points: Points | None
    is_standard: bool  # Whether it is an export in a standard format.


def coordinate_system(crs: str | None, unit: str | None) -> System:
    """What the user gave, checked."""
    if crs is None:
        return System(unit)
    crs = projections.projection(crs)
    return System(unit or ("degrees" if crs == projections.DEGREES else None), crs)


def read_surveyed(
    export: Export, seen: Sightings, table: SideTable, system: System, gridded: bool
) -> Surveyed:
    """Coordinates come from the user's `table`, or else from the export's, or from its rows."""
    system = system._replace(small_is_degrees=export.small_is_degrees)
    points = coordinates.read_points(export.sheet, system, seen.columns, needed=gridded)
    named = read_locations(export.sheet, seen, points, gridded)
    if table.source is not None:
        add_coordinates(named, table.read(known.ROLES, named.names), system, every=False)
    elif export.places is not None:
        add_coordinates(named, export.places, system, every=True)
    return Surveyed(export.sheet, named, points, export.format is not None)


def as_surveyed(survey: Surveyed) -> Locations:
    """With no grid, the survey's own locations are the park's."""
    named = survey.locations
    if named.coordinates is not None and (unplaced := np.isnan(named.coordinates[:, 0])).any():
        kept = listing(np.array(named.names)[unplaced].tolist())
        survey.sheet.note(f"{kept} are kept with no place.")
    checks.whole("the number of locations", len(named.names), 1, checks.MAX_LOCATIONS)
    return named


def frame_of(survey: Surveyed, crs: str | None) -> Frame:
    """The park's coordinates. A survey in a distorted projection is moved into degrees."""
    named, points = survey.locations, survey.points
    xy = named.coordinates if points is None else points.xy
    if xy is None:
        raise ValueError(
            f"{option('boundary')}, {option('layers')} and {option('crs')} need a survey with "
            "coordinates"
        )
    named.unit = named.unit or ("metres" if crs else None)
    if named.unit is None:
        raise ValueError(
            f"these coordinates could be degrees or metres; set {option('coordinate_unit')}"
        )
    if crs is not None and (named.unit == "degrees") != (crs == projections.DEGREES):
        raise ValueError(
            f"{option('crs', crs[:60])} does not fit the survey, which is in {named.unit}"
        )
    crs = projections.DEGREES if named.unit == "degrees" else crs
    frame = Frame(named.unit, crs, xy[~np.isnan(xy[:, 0])], survey.sheet.findings)
    if crs is None or (distorted := frame.distortion()) is None:
        return frame
    frame.findings.caution(
        f"{distorted}, so the park is put in longitude and latitude. Give patrol records in that "
        f"projection the same {option('crs')}."
    )
    in_degrees = functools.partial(projections.transformed, source=crs, target=projections.DEGREES)
    named.unit = "degrees"
    if named.coordinates is not None:
        named.coordinates = in_degrees(named.coordinates)
    if points is not None:
        survey.points = points._replace(xy=in_degrees(points.xy), unit="degrees")
    return Frame("degrees", projections.DEGREES, in_degrees(frame.sample), frame.findings, crs)


def on_grid(survey: Surveyed, size: float | str, boundary: Boundary | None) -> Locations:
    """Bin each row by its own point, or else by its location's."""
    main, named, points = survey.sheet, survey.locations, survey.points
    if named.coordinates is None:
        raise ValueError(
            f"{option('cell_size')} needs coordinates, in the table or through "
            f"{option('coordinates')}. {coordinate_columns.absent(main)}"
        )
    xy = np.vstack([named.coordinates, [np.nan, np.nan]])[named.of_row]
    if points is not None:
        xy = np.where(np.isnan(points.xy), xy, points.xy)
    surveyed = np.vstack(
        [xy, np.delete(named.coordinates, named.of_row[named.of_row >= 0], axis=0)]
    )
    surveyed = surveyed[~np.isnan(surveyed[:, 0])]
    if np.isnan(xy).all():
        raise ValueError(
            f"{option('cell_size')} needs coordinates, and no row of {main.name} has them"
        )
    grid = grid_for(size, surveyed, named.unit)
    found = in_order(grid.cells(surveyed)) if boundary is None else cells_within(grid, boundary)
    cells = Cells(grid, grid.centres(found))
    of_row, unplaced = cells.at(xy), np.isnan(xy[:, 0])
    if (of_row < 0).all():
        raise ValueError(
            f"no row of {main.name} lies within the boundary. Are x and y swapped, or is "
            f"{option('crs')} wrong?"
        )
    no_fix = unplaced & (points is not None and points.no_fix)
    main.skip(no_fix, NO_FIX_REASON)
    main.skip(unplaced & ~no_fix, "it has no coordinates, so it is in no cell")
    main.skip((of_row < 0) & ~unplaced, "it lies outside the boundary")
    main.caution("outside the boundary, and left out: {}.", (of_row < 0) & ~unplaced)
    which = "hold a row" if boundary is None else "the boundary touches"
    main.note(f"the locations are the {len(found):,} cells of {grid.label} that {which}.")
    return Locations(grid.names(found), of_row, cells.centres, named.unit, cells=cells)
