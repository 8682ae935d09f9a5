"""Vector files, rasters and map projections: all that needs the extra `gis`."""

import dataclasses
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.sheets import containers, sources
from rankedpatrol.analyst.sheets.findings import Findings, listing
from rankedpatrol_env import extras
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike

DEGREES = "EPSG:4326"
VECTORS = (".geojson", ".json", ".shp", ".gpkg", ".kml", ".kmz", ".fgb", ".zip")
RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}


def require(what: str) -> None:
    for module in ("pyogrio", "shapely", "pyproj", "rasterio"):
        extras.require(module, "gis", f"{what} needs {module}")


def projection(name: str) -> str:
    """A projection in metres, spelt in a standard way; or `DEGREES`."""
    require("--crs")
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise ValueError(
            f"--crs {name} is not a known projection; write it as EPSG:32736"
        ) from None
    if crs.equals(DEGREES, ignore_axis_order=True):
        return DEGREES
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        raise ValueError(f"--crs names the projection of a table in metres, and {name} is none")
    return str(crs.to_string())


def transformed(xy: Floats, source: str, target: str) -> Floats:
    """Points as x and y, or longitude and latitude. One that has no image becomes NaN."""
    if source == target:
        return xy
    require("Changing between degrees and metres")
    import pyproj

    moved = np.column_stack(
        pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*xy.T)
    )
    return np.where(np.isfinite(moved).all(axis=1, keepdims=True), moved, np.nan)


@dataclasses.dataclass
class Frame:
    """The coordinates that a park is in. Files are brought into them."""

    unit: str
    crs: str | None  # `DEGREES`, a projection, or None for metres in an unknown one.
    sample: Floats  # Some points of the park.
    findings: Findings

    def source_of(self, name: str, crs: str | None, bounds: Floats) -> str | None:
        """The projection to bring a file from, or None if its numbers serve as they are."""
        import pyproj

        in_degrees = bool((abs(bounds) <= 360).all())
        if crs is not None and pyproj.CRS(crs).is_geographic and not in_degrees:
            crs = None  # GeoJSON claims degrees, whatever it holds.
        if crs is None:
            if in_degrees and self.crs is not None:
                crs = DEGREES
            elif in_degrees or self.unit == "degrees":
                raise ValueError(f"{name} names no projection, and its unit is not the park's")
            self.findings.caution(
                f"{name} names no projection, so it is taken to be in "
                f"{'degrees' if crs else 'the same one as the park'}."
            )
            return crs
        if self.crs is None:
            low, high = bounds[:2], bounds[2:]
            if in_degrees or not ((self.sample >= low) & (self.sample <= high)).all(axis=1).any():
                raise ValueError(
                    f"the park is in metres, in no known projection, so {name} cannot be laid on "
                    "it. Name the projection of the survey, as in --crs EPSG:32736"
                )
            self.crs = projection(crs)
            self.findings.caution(
                f"the park is taken to be in {name}'s projection, {self.crs[:60]}."
            )
        return crs


def read_vector(path: PathLike, frame: Frame, attributes: bool = False) -> tuple[Any, pd.DataFrame]:
    """The shapes of every layer in a file, in the park's coordinates, and any `attributes`."""
    require(f"Reading {path}")
    import pyogrio
    import shapely

    file = _local(path, VECTORS)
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


def raster_values(path: PathLike, xy: Floats, frame: Frame) -> Floats:
    """The first band at each point, or NaN where it has no data."""
    require(f"Reading {path}")
    import rasterio

    file = _local(path, tuple(RASTERS))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(file, driver=RASTERS[file.suffix.lower()]) as raster,
        ):
            if raster.transform.is_identity:
                raise ValueError(f"{path} is a picture with no place on the map")
            own = frame.source_of(
                str(path), raster.crs and raster.crs.to_wkt(), np.array(raster.bounds)
            )
            points = transformed(xy, frame.crs, own) if own and frame.crs else xy
            columns, rows = np.floor(~raster.transform * tuple(points.T))
            inside = (
                (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
            )
            values = np.full(len(xy), np.nan)
            for row in np.unique(rows[inside]).astype(int).tolist():  # So a huge one stays on disk.
                here = inside & (rows == row)
                line = raster.read(1, window=((row, row + 1), (0, raster.width)), masked=True)
                values[here] = line.astype(np.float64).filled(np.nan)[0, columns[here].astype(int)]
            if raster.count > 1:
                frame.findings.caution(f"{path}: only the first of {raster.count} bands is used.")
            return np.where(
                np.isfinite(values), values * raster.scales[0] + raster.offsets[0], np.nan
            )
    except rasterio.errors.RasterioError as error:
        raise ValueError(f"cannot read {path} as a raster: {error}") from None


def _local(path: PathLike, kinds: tuple[str, ...]) -> Path:
    """GDAL would also follow a web address, or a file that points to other files."""
    file = Path(path).absolute()
    file.stat()
    if file.suffix.lower() not in kinds:
        raise ValueError(f"{path} must end in one of {', '.join(kinds)}")
    with file.open("rb") as stream:
        if b"<OGRVRT" in stream.read(4096):
            raise ValueError(f"{path} only points to other files; give one of those")
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            sources.check_unpacked(archive.infolist())
    return file
