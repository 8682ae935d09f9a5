"""Vector files: GeoJSON, shapefiles, GeoPackages and KML."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import kml, map_files, projections
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.kml import TrackTimes
from rankedpatrol.analyst.geo.map_files import Source
from rankedpatrol.analyst.tables import decoding, placeholders
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.reader import naming
from rankedpatrol_env.arrays import Bools, Floats
from rankedpatrol_env.support.files import PathLike

KINDS = {
    ".shp": "shapefile",
    ".gpkg": "GeoPackage",
    ".kml": "KML file",
    ".fgb": "FlatGeobuf file",
    ".zip": "map file",
}


class Layer(NamedTuple):
    file: str
    name: str
    shapes: Any
    crs: str | None  # After `located`, None means that it is in the park's coordinates already.
    attributes: pd.DataFrame  # A row for each shape, indexed by its number in the file.
    times: TrackTimes | None


class Text(NamedTuple):
    """How to read a file whose attributes are needed."""

    encoding: str | None = None
    expected: Sequence[str] = ()  # Names that it may hold, which tell its code page.


def read(path: PathLike, frame: Frame, text: Text | None = None) -> list[Layer]:
    """Each layer with its projection settled. With no `text`, only the shapes are read."""
    layers = as_stored(path, frame.findings, text, attributes=text is not None)
    return [located(layer, frame) for layer in layers]


def located(layer: Layer, frame: Frame) -> Layer:
    return layer._replace(crs=frame.source_of(layer.file, layer.crs, _bounds(layer.shapes)))


def as_stored(
    path: PathLike, findings: Findings, text: Text | None, attributes: bool = True
) -> list[Layer]:
    """Every layer that has shapes. With no `text`, unreadable attributes are not an error."""
    projections.require(f"Reading {path}")
    layers: list[Layer] = []
    count = 0
    for source in map_files.sources(path):
        with naming(source.name):
            content = _prepared(source, text, findings)
            times = (
                TrackTimes(content)
                if text and isinstance(content, bytes) and source.suffix == ".kml"
                else None
            )
            found = _features(source._replace(content=content), text, attributes)
        for name, crs, shapes, table in found:
            table.index += count + 1
            count += len(shapes)
            if (kept := _with_a_shape(shapes, source.name, findings)).any():
                layers.append(Layer(source.name, name, shapes[kept], crs, table[kept], times))
    if not layers:
        raise ValueError(
            f"{path} holds no point, line or polygon. If it is a picture of a map, draw the "
            "shapes over it in a GIS or Google Earth"
        )
    return layers


def check_vertices(layer: Layer, frame: Frame | None = None) -> None:
    """A vertex with no GPS fix would pull its shape away. With a `frame`, (0, 0) is one too."""
    import shapely

    xy = shapely.get_coordinates(layer.shapes)
    wrong = ~np.isfinite(xy).all(axis=1)
    if layer.crs is not None and projections.is_geographic(layer.crs):
        wrong |= (abs(xy) > (361, 91)).any(axis=1)
    if frame is not None:
        wrong |= (xy == 0).all(axis=1) & frame.has_no_fix(xy)
    if wrong.any():
        x, y = xy[wrong][0]
        raise ValueError(
            f"{layer.file} has a vertex at ({x:g}, {y:g}), which is a placeholder or a slip. "
            "Delete that vertex in a GIS such as QGIS"
        )


def warn_if_several(path: PathLike, layers: list[Layer], findings: Findings) -> None:
    if len(layers) > 1:
        findings.caution(
            f"{path}: its layers {listing(one.name for one in layers)} are all used, as one."
        )


def _prepared(source: Source, text: Text | None, findings: Findings) -> Path | bytes:
    if isinstance(source.content, Path) or source.suffix not in (".geojson", ".json", ".kml"):
        return source.content
    try:
        data, note = decoding.as_utf8(source.content, *(text or Text()))
    except ValueError:
        if text is not None:
            raise
        data, note = decoding.as_utf8(source.content, "latin-1", ())
    if note and text:
        findings.caution(f"{source.name}: {note}")
    if source.suffix == ".kml":
        data, pictures = kml.without_overlays(data)
        if pictures:
            findings.notes.append(
                f"{source.name}: {pictures} overlays are pictures, and are left out."
            )
    return data


def _features(
    source: Source, text: Text | None, attributes: bool
) -> list[tuple[str, str | None, Any, pd.DataFrame]]:
    """For each layer: its name, its projection, its shapes and their attributes."""
    import pyogrio
    import shapely

    def raw(layer: int) -> Any:
        how: Any = {"layer": layer, "force_2d": True, "datetime_as_string": True}
        encoding = text.encoding if text and source.lacks_encoding else None
        try:
            return pyogrio.raw.read(
                source.content, encoding=encoding, columns=None if attributes else [], **how
            )
        except (ValueError, NotImplementedError):
            if text is not None:
                raise
            return pyogrio.raw.read(source.content, columns=[], **how)

    try:
        with warnings.catch_warnings(action="ignore"):
            listed = enumerate(pyogrio.list_layers(source.content))
            layers = [(name, raw(k)) for k, (name, kind) in listed if kind is not None]
    except (UnicodeError, LookupError):
        raise ValueError(
            "its text is not in the encoding given. Export it again as UTF-8"
        ) from None
    except (RuntimeError, ValueError):
        raise ValueError(_what_is_wrong(source)) from None
    # GDAL names a layer after its file, so a file that is read from memory gets a made-up name.
    return [
        (
            Path(source.name).stem if name == "layer" or name.startswith("pyogrio_") else name,
            meta["crs"],
            shapely.from_wkb(binary, on_invalid="fix"),
            pd.DataFrame(dict(zip(meta["fields"], fields, strict=True)), index=range(len(binary))),
        )
        for name, (meta, _, binary, fields) in layers
    ]


def _what_is_wrong(source: Source) -> str:
    """In our own words, since GDAL's name its drivers and its paths in memory."""
    again = "Export it again from a GIS such as QGIS"
    if source.suffix in KINDS or isinstance(source.content, Path):
        return f"it is damaged, or is not a {KINDS[source.suffix]}. {again}"
    try:
        json.loads(source.content)
    except json.JSONDecodeError as error:
        return f"it is not valid JSON, at line {error.lineno}. {again}"
    except RecursionError:
        return f"it is nested too deeply to be GeoJSON. {again}"
    return "it is JSON, but not GeoJSON. Export a map as GeoJSON, and other records as CSV"


def _with_a_shape(shapes: Any, name: str, findings: Findings) -> Bools:
    import shapely

    kept = np.asarray(~shapely.is_missing(shapes) & ~shapely.is_empty(shapes))
    if not kept.all():
        findings.caution(f"{name}: {(~kept).sum():,} features have no shape.")
    return kept


def _bounds(shapes: Any) -> Floats:
    """West, south, east and north. A placeholder of −999 must not make degrees look like metres."""
    import shapely

    xy = shapely.get_coordinates(shapes)
    odd = (placeholders.in_coordinates(xy) & (abs(xy) > 360)).any(axis=1) | np.isnan(xy).any(axis=1)
    xy = xy if odd.all() else xy[~odd]
    return np.concatenate([xy.min(axis=0), xy.max(axis=0)])
