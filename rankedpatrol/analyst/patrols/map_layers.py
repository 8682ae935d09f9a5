"""Patrol records as map layers: lines are tracks, and points are waypoints or events."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import vectors
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.vectors import Layer
from rankedpatrol.analyst.patrols import copies, date_columns, point_tables
from rankedpatrol.analyst.patrols.point_tables import TableReader
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.patrols.stamps import NO_DAY, Stamps
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import column_option

POINT, LINE, POLYGON = 0, 1, 2  # Their dimensions.


class _Group(NamedTuple):
    """Points, or lines, that are dated in the same way."""

    kind: int
    layers: list[Layer]
    sheet: Sheet  # Their attributes.

    @property
    def is_dated(self) -> bool:
        return bool(self.sheet.chosen.get("date") or date_columns.holding_dates(self.sheet))


def read_layer(path: Path, reader: Reader, tables: TableReader) -> list[DatedPoints]:
    """Their attributes give the dates. Each layer may have its own column for them."""
    frame, findings = tables.frame, reader.findings
    layers = vectors.read(path, frame, vectors.Text(reader.encoding, tables.selection.find))
    vectors.warn_if_several(path, layers, findings)
    import shapely

    if count := sum((shapely.get_dimensions(one.shapes) == POLYGON).sum() for one in layers):
        findings.caution(f"{path}: {count:,} polygons are no tracks, and are left out.")
    groups = []
    for kind, alike in _alike(layers, tables):
        name = str(path) if len(layers) == 1 else f"{path} [{alike[0].name}]"
        attributes = pd.concat([one.attributes.astype(object) for one in alike])
        groups.append(_Group(kind, alike, reader.of_features(name, attributes)))
        tables.choose_columns(groups[-1].sheet)
    if not groups:
        raise ValueError(f"{path} holds no line and no point, so no patrol")

    found, any_is_dated = [], any(group.is_dated for group in groups)
    for group in groups:
        if group.is_dated or not any_is_dated:  # With no date at all, reading says what to do.
            found += _read_group(group, tables)
        else:
            shapes = "points" if group.kind == POINT else "lines"
            group.sheet.caution(
                f"{len(group.sheet.rows):,} {shapes} have no date, and are left out. If a column "
                f"holds one, name it with {column_option('date')}."
            )
    return found


def _read_group(group: _Group, tables: TableReader) -> list[DatedPoints]:
    import shapely

    if group.kind == LINE:
        features = tables.read([group.sheet], np.zeros((len(group.sheet.rows), 2)))
        return _tracks(group.layers, features, tables.frame)
    middles = [
        tables.frame.placed(shapely.get_coordinates(shapely.centroid(one.shapes)), one.crs)
        for one in group.layers
    ]
    return [tables.read([group.sheet], np.vstack(middles))]


def _alike(layers: list[Layer], tables: TableReader) -> list[tuple[int, list[Layer]]]:
    """The points and the lines, in groups that fill the same columns of dates and patrols."""
    import shapely

    named = {names.heading(title) for title in tables.headings.values()}
    telling = named.union(*(role.headings for role in point_tables.ROLES))
    groups: dict[tuple[int, frozenset[str]], list[Layer]] = {}
    for layer in layers:
        titles = [title for title in layer.attributes if names.heading(str(title)) in telling]
        filled = layer.attributes[titles].notna() & layer.attributes[titles].ne("")
        # A KML placemark has a timestamp or a begin, and some of SMART's legs have no date.
        optional = {"timestamp", "begin", *date_columns.LEG_START}
        own = [filled[t].to_numpy() for t in titles if names.heading(str(t)) in optional]
        sorts = np.column_stack([shapely.get_dimensions(layer.shapes), *own])
        for sort in np.unique(sorts[sorts[:, 0] != POLYGON], axis=0):
            rows = (sorts == sort).all(axis=1)
            key = int(sort[0]), frozenset(filled.columns[filled[rows].any()])
            part = layer._replace(shapes=layer.shapes[rows], attributes=layer.attributes[rows])
            groups.setdefault(key, []).append(part)
    return [(kind, alike) for (kind, _), alike in groups.items()]


def _tracks(layers: list[Layer], features: DatedPoints, frame: Frame) -> list[DatedPoints]:
    """From a row for each feature to one for each of its points."""
    lines = pd.concat([_lines(layer, frame) for layer in layers], ignore_index=True)
    lines = lines.merge(features.table[features.table["wanted"]], on="row")
    lines = copies.distinct_lines(features.name, lines, frame.findings)
    return [_vertices(own, features) for own in copies.by_member(lines)]


def _lines(layer: Layer, frame: Frame) -> pd.DataFrame:
    """For each unbroken line: its feature's row, its points, and their times if it has any."""
    import shapely

    parts, owner = shapely.get_parts(layer.shapes, return_index=True)
    ends = np.cumsum(shapely.get_num_coordinates(parts))[:-1]
    xy = shapely.get_coordinates(parts)
    written = np.split(xy, ends)
    return pd.DataFrame(
        {
            "row": layer.attributes.index[owner],
            "vertices": [hash(line.tobytes()) for line in written],
            "points": pd.Series(np.split(frame.placed(xy, layer.crs), ends), dtype=object),
            "times": pd.Series(
                [layer.times and layer.times.take(line) for line in written], dtype=object
            ),
        }
    )


def _vertices(lines: pd.DataFrame, features: DatedPoints) -> DatedPoints:
    of_vertex = np.repeat(np.arange(len(lines)), [len(points) for points in lines["points"]])
    x, y = np.vstack([np.zeros((0, 2)), *lines["points"]]).T
    table = pd.DataFrame(
        {"x": x, "y": y, "second": np.nan, "path": of_vertex, "find": False, "wanted": True}
    )
    renamed = lines.rename(columns={"row": "line", "second": "began"})
    for key in ("line", "day", "began", "offset", "last_day", "last_second"):
        if key in renamed:
            table[key] = renamed[key].to_numpy()[of_vertex]
    if (timed := lines["times"].notna().to_numpy()[of_vertex]).any():
        stamps = Stamps(features.name, None, from_a_device=True)
        split = stamps.split([time for times in lines["times"].dropna() for time in times])
        own = pd.DataFrame(
            dict(zip(("day", "second", "offset"), split, strict=True)), table.index[timed]
        )
        stamps.decode(own)
        own = own.assign(began=np.nan, last_day=NO_DAY, last_second=np.nan)
        for key in own.columns.intersection(table.columns):
            table.loc[timed, key] = own[key].astype(table[key].dtype)
    patrols = np.array([*features.paths, ""], object)[lines["path"].to_numpy(np.int64)].tolist()
    return DatedPoints(features.name, table, patrols, is_track=True)
