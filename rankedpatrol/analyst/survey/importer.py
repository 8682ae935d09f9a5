"""`import_park`: a survey, and perhaps coordinates, features and risk, as a `Park`."""

import dataclasses
import os
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rankedpatrol.analyst.geo.boundary import Boundary, read_boundary
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.layers import outline, read_layers
from rankedpatrol.analyst.survey import density, exports, placing, sightings
from rankedpatrol.analyst.survey.features import read_features
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.risk import read_risk
from rankedpatrol.analyst.survey.side_tables import SideTable
from rankedpatrol.analyst.tables import filters
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.tables.names import checked_columns
from rankedpatrol.analyst.tables.reader import Reader, Table, as_list
from rankedpatrol.analyst.tables.sheet import NONE
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography.grid import Outlines
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike

COLUMN_ROLES = ("location", "species", "count", "x", "y", "risk")


@dataclasses.dataclass(frozen=True)
class ImportedPark:
    """What `import_park` returns: the park, and how its files were understood.

    Attributes:
        park: The `Park`. `park.save(path)` writes the park file.
        totals: The animals counted in each group, by the group's name.
        notes: Sentences that say how the files were understood. Read them.
        skipped: A DataFrame of the rows that could not be used, with `file`, `row` and `reason`.
        feature_names: The name of each column of `park.features`.
        cautions: The notes that matter most, each about a guess or a loss that changes the result.
        format: The survey's standard format, such as "Camtrap DP", or None for a plain table.
    """

    park: Park
    totals: dict[str, float]
    notes: list[str]
    skipped: pd.DataFrame
    feature_names: list[str] = dataclasses.field(default_factory=list)
    cautions: list[str] = dataclasses.field(default_factory=list)
    format: str | None = None


def import_park(
    table: Table | Sequence[Table],
    rank: str | Sequence[str],
    *,
    coordinates: Table | None = None,
    coordinate_unit: str | None = None,
    cell_size: float | str | None = None,
    crs: str | None = None,
    boundary: PathLike | None = None,
    boundary_where: filters.Where = None,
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
    """Make a park from a species survey, as `rankedpatrol import-park` does.

    Each table may be a DataFrame, or the path of a CSV, TSV, xlsx, xls or ods file.
    docs/your-park.md describes the tables, and docs/files.md the standard exports.

    Args:
        table: The survey, with a column for each species or a row for each sighting. A standard
            export, such as Camtrap DP, may be a folder or a zip. A list gives several of one kind.
        rank: The groups of animals, most vulnerable first, as a list or as "A,B,C". "A+B" joins two
            species in one group.
        coordinates: A second table, with the coordinates of each location. With None, they come
            from the survey, if it has any.
        coordinate_unit: "degrees" or "metres". With None, it is inferred from the columns' headings
            and values.
        cell_size: Makes the locations the cells of a grid with this side, such as 500, "2km" or
            "0.01deg". A bare number is metres, unless it is below 1 and the survey is in degrees.
            With None, the locations are the survey's own.
        crs: The projection of coordinates in metres, such as "EPSG:32736", or None if not known.
        boundary: A GeoJSON, shapefile, GeoPackage or KML file of the park's outline. Every cell
            that it touches becomes a location. It needs `cell_size`, and the extra `gis`. With
            None, only the cells with a row of the survey are locations.
        boundary_where: Uses only the boundary's shapes that meet these conditions, which are
            written as for `where`. "part=1" picks one of several separate parts. None uses all.
        layers: Map files that each add a feature: the km from a location to a vector layer, or a
            raster's value there. They need the extra `gis`.
        smooth: "auto" estimates each group's density from a thin survey. A distance, such as "2km",
            spreads each sighting with a Gaussian kernel of that standard deviation. With None, the
            raw counts are the density.
        risk: A table of measured chances of a find, for each location or for each location and
            effort. With None, the park has no curves: `plan` needs none, and `compare` simulates
            them.
        features: A table of terrain, with a row for each location and columns of numbers or
            categories; or None.
        effort_levels: The increasing efforts that a location can get, in the log's unit, or a count
            of even steps over 0 to 1. The level 0 is added if it is missing. None means the efforts
            in `risk` if it has any, and otherwise 11 steps.
        columns: The headings of columns that are not recognised, by role, as in
            `{"location": "Camera"}`. The roles are "location", "species", "count", "x", "y" and
            "risk". "count" may be a sum such as "R1+R2", or "none" for one animal in each row.
        sheet: The survey's worksheet, if it is a workbook. With None, the worksheet is inferred.
        coordinates_sheet: The worksheet of `coordinates`, likewise.
        risk_sheet: The worksheet of `risk`, likewise.
        features_sheet: The worksheet of `features`, likewise.
        where: Uses only the survey's rows that meet conditions. Give "COLUMN=VALUE", a list of
            those, or a mapping such as `{"year": [2024, 2025]}`. A row must have one of the given
            values in every given column. None uses all rows.
        encoding: The code page of text files, such as "cp1251". With None, it is inferred.
        decimal: The decimal mark, "point" or "comma". With None, it is inferred.

    Returns:
        An `ImportedPark`, with the `park` and with `notes` on how the files were understood.

    Raises:
        ValueError: If a file cannot be read, or could be read in two ways. The message says why.

    Example:
        >>> import pandas as pd
        >>> import rankedpatrol
        >>> survey = pd.DataFrame({"site": ["Ford", "Hill"], "lion": [30, 10], "zebra": [5, 45]})
        >>> imported = rankedpatrol.import_park(survey, ["lion", "zebra"], effort_levels=[0, 2, 4])
        >>> imported.park.density.tolist()
        [[0.75, 0.25], [0.1, 0.9]]
    """
    # Check the arguments.
    reader, gridded = Reader(encoding, decimal), cell_size is not None
    columns = checked_columns(columns, COLUMN_ROLES)
    groups = sightings.ranked_groups(rank)
    levels = _levels_from_zero(effort_levels, reader.findings)
    if boundary is not None and not gridded:
        raise ValueError(
            f"{option('boundary')} needs {option('cell_size')}, as in {option('cell_size', '1km')}"
        )
    if boundary_where and boundary is None:
        raise ValueError(f"{option('boundary_where')} needs {option('boundary')}")
    system = placing.coordinate_system(crs, coordinate_unit)
    layers = [layers] if isinstance(layers, str | os.PathLike) else layers

    def beside(source: Table | None, worksheet: str | None, name: str, *roles: str) -> SideTable:
        named = {role: columns.get(role) for role in roles}
        return SideTable(reader, source, worksheet, f"{name}_sheet", named)

    # Read the survey: which animals were seen, and where.
    own = columns if coordinates is None else columns | {"x": NONE, "y": NONE}
    export = exports.open_survey(
        reader, as_list(table), own, sightings.species_in(groups), sheet, where
    )
    seen = sightings.read_sightings(export, groups)
    places = beside(coordinates, coordinates_sheet, "coordinates", "x", "y")
    survey = placing.read_surveyed(export, seen, places, system, gridded)

    # Choose the park's locations, and count the animals at each.
    frame = placing.frame_of(survey, system.crs) if crs or boundary or layers else None
    area = read_boundary(boundary, frame, boundary_where, encoding) if boundary and frame else None
    sites = (
        placing.as_surveyed(survey)
        if cell_size is None
        else placing.on_grid(survey, cell_size, area)
    )
    counts = density.counted(survey.sheet, seen, sites)

    # Describe the locations.
    detection, described = None, {}
    if risk is not None:
        risks = beside(risk, risk_sheet, "risk", "risk")
        levels, detection = read_risk(risks, survey.locations, sites, levels)
    if features is not None:
        terrain = beside(features, features_sheet, "features")
        described = read_features(terrain, survey.locations, sites, sightings.species_in(groups))
    mapped, outlines = _maps(layers, area, sites, frame, described)

    known = described | mapped
    terrain_table = np.column_stack(list(known.values())) if known else None

    # Turn the counts into densities.
    animals, noisy = density.from_counts(counts, survey, seen, sites, terrain_table, smooth)
    park = Park(
        animals,
        detection,
        levels,
        seen.groups,
        sites.names,
        sites.coordinates,
        terrain_table,
        coordinate_unit=sites.unit,
        grid=sites.cells.grid if sites.cells else None,
        crs=frame.crs if frame and frame.unit == "metres" else None,
        outlines=outlines,
        noisy_groups=noisy,
    )
    totals = dict(zip(park.groups, counts.sum(axis=1).round(9).tolist(), strict=True))
    told = reader.findings
    return ImportedPark(
        park,
        totals,
        told.notes,
        told.skipped(),
        list(known),
        told.cautions,
        export.format,
    )


def _levels_from_zero(effort_levels: ArrayLike | None, findings: Findings) -> Floats | None:
    if effort_levels is None:
        return None
    levels = checks.effort_levels(effort_levels, option("effort_levels"))
    if levels[0] > 0:
        levels = np.concatenate([[0], levels])
        findings.notes.append("Added the effort level 0, for a location that is left out.")
    return levels


def _maps(
    layers: Sequence[PathLike],
    boundary: Boundary | None,
    sites: Locations,
    frame: Frame | None,
    taken: Collection[str],
) -> tuple[dict[str, Floats], Outlines]:
    """The layers' features, and the outlines of the boundary and the layers."""
    if frame is None or sites.coordinates is None:
        return {}, ()
    mapped, outlines = read_layers(layers, sites.coordinates, frame, taken)
    if boundary is not None:
        outlines.insert(0, ("boundary", outline([boundary.area], sites.coordinates, margin=9)))
    return mapped, tuple(outlines)
