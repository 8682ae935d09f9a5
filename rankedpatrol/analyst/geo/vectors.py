"""Vector files: GeoJSON, shapefiles, GeoPackages and KML."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import map_files
from rankedpatrol.analyst.geo.projections import Frame, require, transformed
from rankedpatrol.analyst.tables import containers
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol_env.files import PathLike

VECTORS = (".geojson", ".json", ".shp", ".gpkg", ".kml", ".kmz", ".fgb", ".zip")


def read_vector(path: PathLike, frame: Frame, attributes: bool = False) -> tuple[Any, pd.DataFrame]:
    """The shapes of every layer in a file, in the park's coordinates, and any `attributes`."""
    require(f"Reading {path}")
    import pyogrio
    import shapely

    file = map_files.local(path, VECTORS)
    shapes, tables = [], []
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = [
                (source, name)
                for source in _sources(file)
                for name, kind in pyogrio.list_layers(source)
                if kind is not None
            ]
            how: Any = {
                "force_2d": True,
                "datetime_as_string": True,
                "columns": None if attributes else [],
            }
            read = [pyogrio.raw.read(source, layer=name, **how) for source, name in layers]
    except UnicodeError:
        raise ValueError(f"cannot read {path}: its text is not UTF-8. Save it as that") from None
    except RuntimeError as error:
        raise ValueError(f"cannot read {path} as a map layer: {error}") from None
    for meta, _, binary, fields in read:
        own = shapely.from_wkb(binary, on_invalid="ignore")
        kept = ~shapely.is_missing(own) & ~shapely.is_empty(own)
        if not kept.all():
            frame.findings.caution(f"{path}: {(~kept).sum():,} features have no shape.")
        if kept.any():
            own, source = (
                own[kept],
                frame.source_of(str(path), meta["crs"], shapely.total_bounds(own)),
            )
            if source and frame.crs:
                own = shapely.transform(
                    own, lambda xy, s=source, t=frame.crs: transformed(xy, s, t)
                )
            shapes.append(own)
            columns = dict(zip(meta["fields"], fields, strict=True))
            tables.append(pd.DataFrame(columns, index=range(len(kept)))[kept])
    if not shapes:
        raise ValueError(f"{path} holds no shape")
    if len(layers) > 1:
        frame.findings.caution(
            f"{path}: its layers {listing(n for _, n in layers)} are all used, as one."
        )
    return np.concatenate(shapes), pd.concat(tables, ignore_index=True)


def _sources(file: Path) -> list[Path | str]:
    """GDAL looks only at the top of a zip, and zipping a folder puts its files one level down."""
    if file.suffix.lower() != ".zip":
        return [file]
    inside = containers.open_bundle(file).matching("*.shp", "*.gpkg")
    return [f"/vsizip/{file.as_posix()}/{member.path}" for member in inside] or [file]
