"""A raster's values at points: quantities, or the codes of categories."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from rankedpatrol.analyst.geo import map_files, projections
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.tables import categories, names, placeholders
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike

RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
FEW = 20  # With no other sign, only this many values that repeat over the park look like codes.
_A_QUANTITY = re.compile(
    r"elev|dem\b|dtm|srtm|height|alt|slope|tree|canop|percent|pct|frac|dens|dist|ndvi|evi\b|rain|"
    r"precip|temp|count|index|popul|quantity"
)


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
            _blank_placeholders(raster, str(path), values, nearby, frame.findings)
            is_scaled = (raster.scales[0], raster.offsets[0]) != (1, 0)
            are_codes = not is_scaled and _are_codes(
                raster, Path(path), values, nearby, frame.findings
            )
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


def _sampled(raster: Any, points: Floats) -> tuple[Floats, Floats]:
    """The value at each point, and the distinct values of the pixels in their rows of the park."""
    columns, rows = np.floor(~raster.transform * tuple(points.T))
    inside = (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
    values, nearby = np.full(len(points), np.nan), np.zeros(0)
    for row in np.unique(rows[inside]).astype(int).tolist():  # So a huge one stays on disk.
        here = inside & (rows == row)
        first, last = int(columns[inside].min()), int(columns[inside].max())
        line = raster.read(1, window=((row, row + 1), (first, last + 1)), masked=True)
        line = line.astype(np.float64).filled(np.nan)[0]
        values[here] = line[columns[here].astype(int) - first]
        if len(nearby) < 1000:  # That is enough to show that they are no codes.
            nearby = np.union1d(nearby, line[np.isfinite(line)])
    return np.where(np.isfinite(values), values, np.nan), np.union1d(
        nearby, values[np.isfinite(values)]
    )


def _blank_placeholders(
    raster: Any, name: str, values: Floats, nearby: Floats, findings: Findings
) -> None:
    """Many rasters hold a value for no data, and do not declare it."""
    odd = placeholders.in_measurements(nearby, also=[255] if raster.dtypes[0] == "uint8" else [])
    if (gaps := np.isin(values, nearby[odd])).any():
        findings.caution(f"{name} holds the placeholder {values[gaps][0]:g}, taken as a gap.")
    values[gaps], nearby[odd] = np.nan, np.nan


def _are_codes(raster: Any, path: Path, values: Floats, nearby: Floats, findings: Findings) -> bool:
    """A file's name settles it, or else its colour table, or else it is guessed with a warning."""
    has_palette = raster.colorinterp[0].name == "palette"
    if categories.could_be_codes(values) and categories.names_land_cover(path.stem):
        return True
    if not has_palette and _A_QUANTITY.search(" ".join(names.words(path.stem))):
        return False
    if not categories.could_be_codes(nearby):
        if (has_palette or categories.names_land_cover(path.stem)) and (nearby > 1).any():
            findings.caution(
                f"{path} may hold codes, but it is taken as a quantity, since it has fractions or "
                f"over {categories.MOST} values. To use codes, merge them into fewer in a GIS."
            )
        return False
    if has_palette:
        return True
    distinct = nearby[~np.isnan(nearby)]
    if not 1 < len(distinct) <= min(FEW, np.count_nonzero(~np.isnan(values)) / 2):
        return False
    if raster.dtypes[0] in ("uint8", "int8"):
        findings.caution(
            f"{path} holds only {len(distinct)} whole numbers, so they are taken as the codes of "
            "categories. If they are amounts, put 'quantity' in the file's name."
        )
        return True
    findings.caution(
        f"{path} holds only {len(distinct)} whole numbers, which are taken as a quantity. If they "
        "are the codes of categories, put 'landcover' in the file's name."
    )
    return False
