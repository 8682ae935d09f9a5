"""A raster's values at points: quantities, or the codes of categories."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import map_files, projections
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.tables import categories, placeholders
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.support.files import PathLike

RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
BYTES = ("uint8", "int8")
FEW = 20  # With no other sign, only this many different values look like codes.


def read(path: PathLike, xy: Floats, frame: Frame) -> tuple[Floats, bool]:
    """The first band at each point, NaN where it has no data; and whether these are codes."""
    projections.require(f"Reading {path}")
    import rasterio

    file = map_files.local(path, RASTERS)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(file, driver=RASTERS[file.suffix.lower()]) as raster,
        ):
            if raster.transform.is_identity:
                raise ValueError(f"{path} is a picture with no place on the map")
            values, nearby = _sampled(raster, _in_its_coordinates(raster, str(path), xy, frame))
            if raster.count > 1:
                frame.findings.caution(f"{path}: only the first of {raster.count} bands is used.")
            distinct = nearby.index.to_numpy(np.float64)
            odd = placeholders.in_measurements(distinct)
            is_scaled = (raster.scales[0], raster.offsets[0]) != (1, 0)
            are_codes = not is_scaled and _are_codes(raster, path, nearby[~odd], frame.findings)
            if raster.dtypes[0] in BYTES:
                odd |= placeholders.in_bytes(distinct, are_codes)
            # Many rasters hold a value for no data, and do not declare it.
            if (gaps := np.isin(values, distinct[odd])).any():
                told = f"{path} holds the placeholder {values[gaps][0]:g}, taken as a gap."
                frame.findings.caution(told)
            values[gaps] = np.nan
            return values * raster.scales[0] + raster.offsets[0], are_codes
    except rasterio.errors.RasterioError:
        raise ValueError(
            f"cannot read {path}: it is damaged, or is not a raster. Export it again as a "
            "GeoTIFF, from a GIS such as QGIS"
        ) from None


def _in_its_coordinates(raster: Any, name: str, xy: Floats, frame: Frame) -> Floats:
    own = frame.source_of(name, raster.crs and raster.crs.to_wkt(), np.array(raster.bounds))
    if not (own and frame.crs):
        return xy
    points = projections.transformed(xy, frame.crs, own).copy()
    if projections.is_geographic(own):  # Its longitudes may run from 0 to 360.
        points[:, 0] -= 360 * np.floor((points[:, 0] - raster.bounds.left) / 360)
    return points


def _sampled(raster: Any, points: Floats) -> tuple[Floats, "pd.Series[int]"]:
    """The value at each point; and how many pixels have each value, in their rows of the park."""
    columns, rows = np.floor(~raster.transform * tuple(points.T))
    inside = (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
    values, pixels = np.full(len(points), np.nan), []
    for row in np.unique(rows[inside]).astype(int).tolist():  # So a huge one stays on disk.
        here = inside & (rows == row)
        first, last = int(columns[inside].min()), int(columns[inside].max())
        line = raster.read(1, window=((row, row + 1), (first, last + 1)), masked=True)
        line = line.astype(np.float64).filled(np.nan)[0]
        values[here] = line[columns[here].astype(int) - first]
        pixels.append(line[:: 1 + len(line) // 500].copy())
    nearby = np.concatenate([values, *pixels])
    distinct, counts = np.unique(nearby[np.isfinite(nearby)], return_counts=True)
    return np.where(np.isfinite(values), values, np.nan), pd.Series(counts, distinct)


def _are_codes(raster: Any, path: PathLike, nearby: "pd.Series[int]", findings: Findings) -> bool:
    """Its name or its colour table may say so. Otherwise it is a guess, with a warning."""
    name, distinct = Path(path).stem, nearby.index.to_numpy(np.float64)
    says_codes = categories.names_land_cover(name) or raster.colorinterp[0].name == "palette"
    says_amount = categories.names_an_amount(name)
    if "quantity" in name.lower() or {*distinct} <= {0, 1, 255}:
        return False
    if not categories.could_be_codes(distinct):
        if says_codes and not says_amount:
            findings.caution(
                f"{path} may hold codes, but it is taken as a quantity, since it has fractions or "
                f"over {categories.MOST} values. To use codes, merge them into fewer in a GIS."
            )
        return False
    if says_codes and not says_amount:
        return True
    # Codes are few, and each fills many pixels.
    look_like_codes = (
        not says_amount and 2 < len(distinct) <= FEW and nearby.sum() >= 4 * len(distinct)
    )
    if look_like_codes and raster.dtypes[0] in BYTES:
        findings.caution(
            f"{path} holds only {len(distinct)} whole numbers, so they are taken as the codes of "
            "categories. If they are amounts, put 'quantity' in the file's name."
        )
        return True
    if says_codes or look_like_codes:
        findings.caution(
            f"{path} holds only {len(distinct)} whole numbers, which are taken as a quantity. If "
            "they are the codes of categories, name the file 'landcover'."
        )
    return False
