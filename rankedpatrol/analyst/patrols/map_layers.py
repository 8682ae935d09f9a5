"""Patrol records as map layers: lines are tracks, and points are waypoints or events."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import vectors
from rankedpatrol.analyst.patrols.point_tables import ROLES, TableReader
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables.reader import Reader


def read_layer(path: Path, reader: Reader, tables: TableReader) -> list[DatedPoints]:
    """Its lines as tracks, and its points as a table. Their attributes give the dates."""
    shapes, attributes = vectors.read_vector(path, tables.frame, attributes=True)
    import shapely

    def rows_of(chosen: Any, xy: Any) -> DatedPoints:
        sheet = reader.read(attributes.replace("", None).assign(feature="feature"), ROLES, {}, [])
        sheet.keep(chosen[sheet.rows - 2])
        sheet = dataclasses.replace(sheet, name=str(path), rows=sheet.rows - 1)
        return tables.read([sheet], lambda part: xy[part.rows - 1])

    kinds, found = shapely.get_dimensions(shapes), []
    if (kinds == 2).any():
        reader.findings.caution(
            f"{path}: {(kinds == 2).sum():,} polygons are no tracks, and are left out."
        )
    middles = shapely.get_coordinates(shapely.centroid(shapes))
    if (kinds == 0).any():
        found.append(rows_of(kinds == 0, middles))
    if (kinds == 1).any():
        found.append(_vertices(shapes, rows_of(kinds == 1, middles)))
    return found


def _vertices(shapes: Any, lines: DatedPoints) -> DatedPoints:
    """From a row for each line to one for each of its points."""
    import shapely

    rows = lines.table[lines.table["wanted"]]
    parts, line = shapely.get_parts(shapes[rows["row"] - 1], return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    xy[(abs(xy) < 1e-6).all(axis=1)] = np.nan
    table = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "second": np.nan, "path": part})
    table = table.assign(find=False, wanted=True, line=line[part])
    for key in {"day", "last_day"}.intersection(rows):
        table[key] = rows[key].to_numpy()[line][part]
    patrols = [[*lines.paths, ""][k] for k in rows["path"].to_numpy()[line]]
    return DatedPoints(lines.name, table, patrols, is_track=True)
