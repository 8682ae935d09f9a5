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
from rankedpatrol_env import Park, checks
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.geography import Outlines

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
    """Read a survey: a table as a file or a DataFrame, or a standard export as a folder or a zip.

    Several of one kind may be given as a list.

    The arguments are the flags of `rankedpatrol import-park`: see docs/your-park.md. `columns`
    names columns by role, as in `{"location": "Camera"}`.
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
