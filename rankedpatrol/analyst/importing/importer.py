"""`import_park`: a survey, and perhaps coordinates, features and risk, as a `Park`."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rankedpatrol.analyst.importing import exports, gridding, guesses, places, survey
from rankedpatrol.analyst.importing import features as feature_table
from rankedpatrol.analyst.importing import risk as risk_table
from rankedpatrol.analyst.importing.sites import Sites, add_coordinates, read_sites
from rankedpatrol.analyst.sheets import filters
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.reader import Reader, Table
from rankedpatrol.analyst.sheets.sheet import NONE, Sheet
from rankedpatrol_env import Park, checks
from rankedpatrol_env.arrays import Ints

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
    reader, groups = Reader(encoding, decimal), survey.ranked_groups(rank)
    levels = None if effort_levels is None else checks.effort_levels(effort_levels)
    if levels is not None and levels[0] > 0:
        levels = np.concatenate([[0], levels])
        reader.findings.notes.append("Added the effort level 0, for a location that is left out.")

    own = columns if coordinates is None else columns | {"x": NONE, "y": NONE}
    species = [name for group in groups for name in (group, *group.split("+"))]
    export = exports.open_survey(reader, table, own, species, sheet, where)
    main, gridded = export.sheet, cell_size is not None
    seen = survey.read_sightings(export, groups)
    points = places.read_points(main, coordinate_unit, seen.columns, needed=gridded)
    sites = named = read_sites(main, seen, points, gridded)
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
        add_coordinates(sites, export.places, coordinate_unit, every=not where)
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
        other = reader.read(
            risk,
            risk_table.ROLES,
            {"risk": columns.get("risk")},
            named.names,
            risk_sheet,
            "--risk-sheet",
        )
        column = guesses.shared_key(other, named.title, [*named.names, *sites.names])
        place = _places_of_rows(other, column, named, sites)
        levels, detection = risk_table.read_risk(other, place, column, sites.names, levels)
    described = {}
    if features is not None:
        other = reader.read(
            features, feature_table.ROLES, {}, named.names, features_sheet, "--features-sheet"
        )
        column = guesses.shared_key(other, named.title, [*named.names, *sites.names])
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
    told = reader.findings
    return ImportedPark(
        park, totals, told.notes, told.skipped(), list(described), told.cautions, export.format
    )


def _grid(main: Sheet, named: Sites, points: places.Points | None, size: float | str) -> Sites:
    """Bin each row by its own point, or else by its location's."""
    if named.coordinates is None:
        raise ValueError("--cell-size needs coordinates, in the table or through --coordinates")
    xy = np.vstack([named.coordinates, [np.nan, np.nan]])[named.of_row]
    if points is not None:
        xy = np.where(np.isnan(points.xy), xy, points.xy)
    sides, words = gridding.cell_sides(size, xy, named.unit)
    cells, centres, of_row = gridding.grid_cells(xy, sides)
    main.skip(of_row < 0, "it has no coordinates, so it is in no cell")
    main.note(f"the locations are the {len(cells):,} cells of {words} that hold a row.")
    return Sites(cells, of_row, centres, named.unit)


def _places_of_rows(
    sheet: Sheet, column: int, named: Sites, sites: Sites, others: str | None = None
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
