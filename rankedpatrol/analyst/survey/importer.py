"""`import_park`: a survey, and perhaps coordinates, features and risk, as a `Park`."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rankedpatrol.analyst.geo import layers as map_layers
from rankedpatrol.analyst.geo import projections, vectors
from rankedpatrol.analyst.geo.boundary import area_of
from rankedpatrol.analyst.geo.coordinates import Points, read_points
from rankedpatrol.analyst.geo.grid import cells_within, grid_for, in_order
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.survey import exports, guesses, sightings, smoothing
from rankedpatrol.analyst.survey import features as feature_table
from rankedpatrol.analyst.survey import risk as risk_table
from rankedpatrol.analyst.survey.locations import Locations, add_coordinates, read_locations
from rankedpatrol.analyst.tables import filters
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import NONE, Sheet
from rankedpatrol_env import Park, checks
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.files import PathLike

FEW_RECORDS = 20
COLUMN_ROLES = ("location", "species", "count", "x", "y", "risk")


@dataclasses.dataclass(frozen=True)
class ImportedPark:
    park: Park
    totals: dict[str, float]  # The animals counted in each group.
    notes: list[str]  # How the tables were understood. Read them.
    skipped: pd.DataFrame  # Each row that could not be used: file, row and reason.
    feature_names: list[str] = dataclasses.field(default_factory=list)  # Of `park.features`.
    cautions: list[str] = dataclasses.field(default_factory=list)  # The notes that matter most.
    format: str | None = None  # The standard format of the survey, if it has one.


def import_park(
    table: Table,
    rank: str | Sequence[str],
    *,
    coordinates: Table | None = None,
    coordinate_unit: str | None = None,
    cell_size: float | str | None = None,
    crs: str | None = None,
    boundary: PathLike | None = None,
    layers: PathLike | Sequence[PathLike] = (),
    smooth: float | str | None = None,
    risk: Table | None = None,
    features: Table | None = None,
    effort_levels: ArrayLike | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    coordinates_sheet: str | None = None,
    risk_sheet: str | None = None,
    features_sheet: str | None = None,
    where: filters.Where = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ImportedPark:
    """Read a survey: a table as a file or a DataFrame, or a standard export as a folder or a zip.

    The arguments are the flags of `rankedpatrol import-park`: see docs/your-park.md. `columns`
    names columns by role, as in `{"location": "Camera"}`.
    """
    columns = dict(columns or {})
    for role in columns:
        checks.one_of("column role", role, COLUMN_ROLES)
    reader, groups = Reader(encoding, decimal), sightings.ranked_groups(rank)
    levels = None if effort_levels is None else checks.effort_levels(effort_levels)
    if levels is not None and levels[0] > 0:
        levels = np.concatenate([[0], levels])
        reader.findings.notes.append("Added the effort level 0, for a location that is left out.")

    if boundary is not None and cell_size is None:
        raise ValueError("--boundary needs --cell-size, as in --cell-size 1km")
    if crs is not None:
        crs = projections.projection(crs)
        coordinate_unit = coordinate_unit or ("degrees" if crs == projections.DEGREES else None)

    own = columns if coordinates is None else columns | {"x": NONE, "y": NONE}
    species = [name for group in groups for name in (group, *group.split("+"))]
    export = exports.open_survey(reader, table, own, species, sheet, where)
    main, gridded = export.sheet, cell_size is not None
    seen = sightings.read_sightings(export, groups)
    points = read_points(main, coordinate_unit, seen.columns, needed=gridded)
    sites = named = read_locations(main, seen, points, gridded)
    if coordinates is not None:
        chosen = {k: columns.get(k) for k in "xy"}
        other = reader.read(
            coordinates,
            exports.ROLES,
            chosen,
            sites.names,
            coordinates_sheet,
            "--coordinates-sheet",
        )
        add_coordinates(sites, other, coordinate_unit, every=False)
    elif export.places is not None:
        add_coordinates(sites, export.places, coordinate_unit, every=True)
    layers = [layers] if isinstance(layers, str | os.PathLike) else layers
    frame = _frame(named, points, crs, reader.findings) if crs or boundary or layers else None
    area, outlines = None, []
    if boundary is not None and frame is not None:
        area = area_of(vectors.read_vector(boundary, frame)[0], str(boundary))
    if cell_size is not None:
        sites = _on_grid(main, named, points, cell_size, area)
    elif sites.coordinates is not None and (unplaced := np.isnan(sites.coordinates[:, 0])).any():
        main.note(f"{listing(np.array(sites.names)[unplaced].tolist())} are kept with no place.")
    checks.whole("the number of locations", len(sites.names), 1, checks.MAX_LOCATIONS)
    counts = _counts(main, seen, sites, smooth)

    detection, described = None, {}
    if risk is not None:
        chosen = {"risk": columns.get("risk")}
        other = reader.read(risk, risk_table.ROLES, chosen, named.names, risk_sheet, "--risk-sheet")
        place, column = _places_of_rows(other, named, sites)
        levels, detection = risk_table.read_risk(other, place, column, sites.names, levels)
    if features is not None:
        other = reader.read(
            features, feature_table.ROLES, {}, named.names, features_sheet, "--features-sheet"
        )
        place, column = _places_of_rows(other, named, sites, "its location is not in the survey")
        described = feature_table.read_features(other, place, column, sites.names, species)
    if frame is not None and sites.coordinates is not None:
        if area is not None:
            outlines.append(("boundary", map_layers.outline([area], sites.coordinates, margin=9)))
        for layer in layers:
            name, values, lines = map_layers.read_layer(layer, sites.coordinates, frame)
            described[f"{name} ({layer})" if name in described else name] = values
            outlines += [(Path(layer).stem, lines)] * bool(lines)
    park = Park(
        counts,
        detection,
        levels,
        seen.groups,
        sites.names,
        sites.coordinates,
        np.column_stack(list(described.values())) if described else None,
        coordinate_unit=sites.unit,
        grid=sites.cells.grid if sites.cells else None,
        crs=frame.crs if frame and frame.unit == "metres" else None,
        outlines=outlines,
    )
    totals = dict(zip(park.groups, counts.sum(axis=1).round(9).tolist(), strict=True))
    told = reader.findings
    return ImportedPark(
        park, totals, told.notes, told.skipped(), list(described), told.cautions, export.format
    )


def _frame(
    named: Locations, points: Points | None, crs: str | None, told: Findings
) -> projections.Frame:
    xy = named.coordinates if points is None else points.xy
    if xy is None:
        raise ValueError("--boundary, --layer and --crs need a survey with coordinates")
    named.unit = named.unit or ("metres" if crs else None)
    if named.unit is None:
        raise ValueError("these coordinates could be degrees or metres; set --coordinate-unit")
    if crs is not None and (named.unit == "degrees") != (crs == projections.DEGREES):
        raise ValueError(f"--crs {crs[:60]} does not fit the survey, which is in {named.unit}")
    crs = projections.DEGREES if named.unit == "degrees" else crs
    return projections.Frame(named.unit, crs, xy[~np.isnan(xy[:, 0])], told)


def _on_grid(
    main: Sheet, named: Locations, points: Points | None, size: float | str, area: Any
) -> Locations:
    """Bin each row by its own point, or else by its location's."""
    if named.coordinates is None:
        raise ValueError("--cell-size needs coordinates, in the table or through --coordinates")
    xy = np.vstack([named.coordinates, [np.nan, np.nan]])[named.of_row]
    if points is not None:
        xy = np.where(np.isnan(points.xy), xy, points.xy)
    surveyed = np.vstack(
        [xy, np.delete(named.coordinates, named.of_row[named.of_row >= 0], axis=0)]
    )
    surveyed = surveyed[~np.isnan(surveyed[:, 0])]
    if np.isnan(xy).all():
        raise ValueError(f"--cell-size needs coordinates, and no row of {main.name} has them")
    grid = grid_for(size, surveyed, named.unit)
    found = in_order(grid.cells(surveyed)) if area is None else cells_within(grid, area)
    cells = Cells(grid, grid.centres(found))
    of_row, unplaced = cells.at(xy), np.isnan(xy[:, 0])
    if (of_row < 0).all():
        raise ValueError(
            f"no row of {main.name} lies within the boundary. Are x and y swapped, or is "
            "--crs wrong?"
        )
    main.skip(unplaced, "it has no coordinates, so it is in no cell")
    main.skip((of_row < 0) & ~unplaced, "it lies outside the boundary")
    main.caution("outside the boundary, and left out: {}.", (of_row < 0) & ~unplaced)
    which = "hold a row" if area is None else "the boundary touches"
    main.note(f"the locations are the {len(found):,} cells of {grid.label} that {which}.")
    return Locations(grid.names(found), of_row, cells.centres, named.unit, cells=cells)


def _counts(
    main: Sheet, seen: sightings.Sightings, sites: Locations, smooth: float | str | None
) -> Floats:
    """(G, N) animals."""
    site = sites.of_row[seen.row]
    counts = np.zeros((len(seen.groups), len(sites.names)))
    np.add.at(counts, (seen.group[site >= 0], site[site >= 0]), seen.animals[site >= 0])
    records = np.bincount(seen.group[site >= 0], minlength=len(counts)).tolist()
    # A row of a wide table sums up many records, so there the animals are counted too.
    few = [
        f"{name} ({count})"
        for name, count, animals in zip(seen.groups, records, counts.sum(axis=1), strict=True)
        if 0 < count < FEW_RECORDS and not (seen.wide and animals >= FEW_RECORDS)
    ]
    if few:
        advice = " --smooth 2km would spread them out." * (
            smooth is None and sites.unit is not None
        )
        main.caution(
            f"few records for {listing(few)}, so a plan will lean on the very places where they "
            f"happened to be seen.{advice}"
        )
    if smooth is None:
        return counts
    main.note(f"each sighting is spread over a bell with a standard deviation of {smooth}.")
    return smoothing.smoothed(counts, sites.coordinates, sites.unit, smooth)


def _places_of_rows(
    sheet: Sheet, named: Locations, sites: Locations, others: str | None = None
) -> tuple[Ints, int]:
    """Each row's location, and the column that names it: a cell, or a surveyed location in one."""
    column = guesses.shared_key(sheet, named.title, [*named.names, *sites.names])
    cell_of = np.full(len(named.names) + 1, -1)
    if sites.cells is not None and named.coordinates is not None:
        cell_of[:-1] = sites.cells.at(named.coordinates)
        sheet.keep(sites.cells.respell(sheet, column, [*named.names, *sites.names]))
    cell_of[named.of_row] = sites.of_row
    known = dict(zip(named.names, cell_of.tolist(), strict=False))
    known |= {name: k for k, name in enumerate(sites.names)}
    found = sheet.locate(column, list(known), others)
    place = np.array([*known.values(), -1])[found]
    sheet.skip((place < 0) & (found >= 0), "its location is in no cell")
    return np.asarray(place), column
