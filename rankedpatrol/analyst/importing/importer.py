"""`import_park`: a survey, and perhaps coordinates, features and risk, as a `Park`."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rankedpatrol.analyst.importing import features as feature_table
from rankedpatrol.analyst.importing import places, survey
from rankedpatrol.analyst.importing import risk as risk_table
from rankedpatrol.analyst.sheets import names, numerals
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.reader import Reader, Table
from rankedpatrol.analyst.sheets.sheet import Sheet
from rankedpatrol_env import Park, checks, geometry
from rankedpatrol_env.arrays import Floats, Ints

ROLES = (names.LOCATION, names.SPECIES, names.COUNT, names.X, names.Y)


@dataclasses.dataclass(frozen=True)
class ImportedPark:
    park: Park
    totals: dict[str, float]  # The animals counted in each group.
    notes: list[str]  # How the tables were understood. Read them.
    skipped: pd.DataFrame  # Each row that could not be used: file, row and reason.
    feature_names: list[str] = dataclasses.field(default_factory=list)  # Of `park.features`.


@dataclasses.dataclass
class _Sites:
    names: list[str]
    of_row: Ints  # −1 for a row that belongs to none.
    coordinates: Floats | None = None
    unit: str | None = None


def import_park(
    table: Table,
    rank: str | Sequence[str],
    *,
    coordinates: Table | None = None,
    coordinate_unit: str | None = None,
    cell_size: float | str | None = None,
    risk: Table | None = None,
    features: Table | None = None,
    effort_levels: ArrayLike | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ImportedPark:
    """Read a wide or long survey, from a CSV, TSV or xlsx file or a DataFrame.

    The arguments are the flags of `rankedpatrol import-park`: see docs/your-park.md. `columns`
    names columns by role, as in `{"location": "Camera"}`.
    """
    columns = dict(columns or {})
    for role in columns:
        checks.one_of("column role", role, [role.name for role in (*ROLES, names.RISK)])
    reader, groups = Reader(encoding, decimal), survey.ranked_groups(rank)
    levels = None if effort_levels is None else checks.effort_levels(effort_levels)
    if levels is not None and levels[0] > 0:
        levels = np.concatenate([[0], levels])
        reader.findings.notes.append("Added the effort level 0, for a location that is left out.")

    own = columns if coordinates is None else columns | {"x": None, "y": None}
    species = [name for group in groups for name in (group, *group.split("+"))]
    main = reader.read(table, ROLES, own, species, sheet)
    if not len(main.rows):
        raise ValueError(f"{main.name} has no rows below its header")
    seen = survey.read_sightings(main, groups)
    points = (
        None if coordinates is not None else places.read_points(main, coordinate_unit, seen.columns)
    )
    sites = named = _sites(main, seen, points, gridded=cell_size is not None)
    if coordinates is not None:
        other = reader.read(coordinates, ROLES, {k: columns.get(k) for k in "xy"}, sites.names)
        _add_coordinates(sites, other, _location_column(other, columns), coordinate_unit)
    if cell_size is not None:
        sites = _grid(main, named, points, cell_size)
    elif sites.coordinates is not None and (unplaced := np.isnan(sites.coordinates[:, 0])).any():
        main.note(f"{listing(np.array(sites.names)[unplaced].tolist())} are kept with no place.")
    checks.whole("the number of locations", len(sites.names), 1, checks.MAX_LOCATIONS)

    site = sites.of_row[seen.row]
    counts = np.zeros((len(groups), len(sites.names)))
    np.add.at(counts, (seen.group[site >= 0], site[site >= 0]), seen.animals[site >= 0])
    detection = None
    if risk is not None:
        other = reader.read(risk, risk_table.ROLES, {"risk": columns.get("risk")}, named.names)
        column = _location_column(other, columns)
        place = _places_of_rows(other, column, named, sites)
        levels, detection = risk_table.read_risk(other, place, column, sites.names, levels)
    described = {}
    if features is not None:
        other = reader.read(features, feature_table.ROLES, {}, named.names)
        column = _location_column(other, columns)
        place = _places_of_rows(other, column, named, sites, "its location is not in the survey")
        described = feature_table.read_features(other, place, column, sites.names, species)
    park = Park(
        counts,
        detection,
        levels,
        seen.groups,
        sites.names,
        sites.coordinates,
        np.column_stack(list(described.values())) if described else None,
        coordinate_unit=sites.unit,
    )
    totals = dict(zip(park.groups, counts.sum(axis=1).tolist(), strict=True))
    return ImportedPark(
        park, totals, reader.findings.notes, reader.findings.skipped(), list(described)
    )


def _sites(
    main: Sheet, seen: survey.Sightings, points: places.Points | None, gridded: bool
) -> _Sites:
    used = (*seen.columns, *(points.columns if points else ()))
    column = main.find(names.LOCATION, used)
    if column is None and seen.wide and 0 not in used:
        cells = main.columns[0].values
        if not main.header[0] or not all(map(numerals.readings, cells)):
            column = 0
    if column is None and points is not None:
        return _sites_at_points(main, points, gridded)
    if column is None and seen.wide and len(used) == len(main.header):
        main.note("no location column, so locations are numbered by row from 1.")
        return _Sites([str(k + 1) for k in range(len(main.rows))], np.arange(len(main.rows)))
    if column is None:
        column = main.require(names.LOCATION, used)

    sites = _Sites(*main.labels(column))
    if not sites.names and not gridded:
        raise main.error(sites.of_row < 0, column, "it is empty, so there are no locations")
    main.note(f"locations are in {main.header[column]!r}.")
    if not gridded:
        main.skip(sites.of_row < 0, "it names no location")
        if seen.wide and (repeats := (sites.of_row >= 0).sum() - len(sites.names)):
            main.note(f"{repeats:,} rows repeat a location, and are added to it.")
    if odd := [name for name in sites.names if name.casefold() in numerals.MISSING]:
        main.note(f"{listing(odd)} is taken as the name of a location.")
    if points is not None:
        _place(sites, main, points, sites.of_row, quiet=gridded)
    return sites


def _sites_at_points(main: Sheet, points: places.Points, gridded: bool) -> _Sites:
    of_row = np.full(len(main.rows), -1)
    if gridded:
        return _Sites([], of_row, np.zeros((0, 2)), points.unit)
    known = ~np.isnan(points.xy[:, 0])
    distinct, of_row[known] = np.unique(points.xy[known], axis=0, return_inverse=True)
    main.skip(~known, "it has no coordinates")
    main.note("no location column, so each point is a location; --cell-size bins them.")
    return _Sites([f"{x!r} {y!r}" for x, y in distinct.tolist()], of_row, distinct, points.unit)


def _place(sites: _Sites, sheet: Sheet, points: places.Points, owner: Ints, quiet: bool) -> None:
    sites.coordinates, spread = places.centres(points.xy, owner, len(sites.names))
    sites.unit = points.unit
    if len(far := np.flatnonzero(geometry.strays(sites.coordinates))):
        sheet.note(
            f"{listing(sites.names[i] for i in far)} lie far from the rest. Is there a typo?"
        )
    if len(spread) and not quiet:
        sheet.note(
            f"{listing(sites.names[i] for i in spread)} lie at several points; took the mean."
        )


def _location_column(sheet: Sheet, columns: Mapping[str, str | None]) -> int:
    """In a second table: the column named for the survey, one with a usual name, or the first."""
    named = names.Lookup(sheet.header).find(columns.get("location") or "\0")
    return named if named is not None else sheet.find(names.LOCATION) or 0


def _add_coordinates(sites: _Sites, sheet: Sheet, column: int, unit: str | None) -> None:
    sheet.require(names.X, (column,))
    points = places.read_points(sheet, unit, (column,))
    owner = sheet.locate(column, sites.names, others="its location is not in the survey")
    if points is None or np.isnan(points.xy[owner >= 0]).all():
        raise ValueError(f"{sheet.name} gives coordinates for none of {listing(sites.names)}")
    _place(sites, sheet, points, owner, quiet=False)


def _grid(main: Sheet, named: _Sites, points: places.Points | None, size: float | str) -> _Sites:
    """Bin each row by its own point, or else by its location's."""
    if named.coordinates is None:
        raise ValueError("--cell-size needs coordinates, in the table or through --coordinates")
    xy = np.vstack([named.coordinates, [np.nan, np.nan]])[named.of_row]
    if points is not None:
        xy = np.where(np.isnan(points.xy), xy, points.xy)
    sides, words = places.cell_sides(size, xy, named.unit)
    cells, centres, of_row = places.grid_cells(xy, sides)
    main.skip(of_row < 0, "it has no coordinates, so it is in no cell")
    main.note(f"the locations are the {len(cells):,} cells of {words} that hold a row.")
    return _Sites(cells, of_row, centres, named.unit)


def _places_of_rows(
    sheet: Sheet, column: int, named: _Sites, sites: _Sites, others: str | None = None
) -> Ints:
    """With a grid, a row may name a cell, or a surveyed location in one."""
    cell_of = np.full(len(named.names) + 1, -1)
    cell_of[named.of_row] = sites.of_row
    known = dict(zip(named.names, cell_of.tolist(), strict=False))
    known |= {name: k for k, name in enumerate(sites.names)}
    found = sheet.locate(column, list(known), others)
    place = np.array([*known.values(), -1])[found]
    sheet.skip((place < 0) & (found >= 0), "its location is in no cell")
    return np.asarray(place)
