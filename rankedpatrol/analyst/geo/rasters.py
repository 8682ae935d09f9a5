"""A raster's values at points."""

import warnings

import numpy as np

from rankedpatrol.analyst.geo import map_files
from rankedpatrol.analyst.geo.projections import Frame, require, transformed
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike

RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}


def raster_values(path: PathLike, xy: Floats, frame: Frame) -> Floats:
    """The first band at each point, or NaN where it has no data."""
    require(f"Reading {path}")
    import rasterio

    file = map_files.local(path, tuple(RASTERS))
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
