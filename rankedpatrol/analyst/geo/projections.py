"""Map projections. These and all map files need the extra `gis`."""

import functools
from typing import Any

import numpy as np

from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.support import extras

DEGREES = "EPSG:4326"
TRUE_SCALE = 0.02  # A projection whose km are this near the ground's is taken as it is.


def require(what: str) -> None:
    for module in ("pyogrio", "shapely", "pyproj", "rasterio"):
        extras.require(module, "gis", f"{what} needs {module}")


def projection(name: str) -> str:
    """A projection in metres, spelt in a standard way; or `DEGREES`."""
    require(option("crs"))
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise ValueError(
            f"{option('crs', name)} is not a known projection; write it as EPSG:32736"
        ) from None
    if crs.equals(DEGREES, ignore_axis_order=True):
        return DEGREES
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        raise ValueError(
            f"{option('crs')} names the projection of a table in metres, and {name} is none"
        )
    return str(crs.to_string())


def transformed(xy: Floats, source: str, target: str) -> Floats:
    """Points as x and y, or longitude and latitude. One that has no image becomes NaN."""
    if source == target:
        return xy
    require("Changing between degrees and metres")
    # pyproj takes an array of one point for a single number, which older NumPy warns of.
    x, y = xy.T.tolist() if len(xy) == 1 else xy.T
    moved = np.column_stack(_transformer(source, target).transform(x, y))
    return np.where(np.isfinite(moved).all(axis=1, keepdims=True), moved, np.nan)


@functools.lru_cache(16)
def _transformer(source: str, target: str) -> Any:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise ValueError(
            f"points cannot be moved from the projection {source[:60]} to {target[:60]}. Export "
            f"the file again in longitude and latitude, which is {DEGREES}"
        ) from None


@functools.lru_cache(16)
def is_geographic(crs: str) -> bool:
    import pyproj

    return pyproj.CRS(crs).is_geographic


def distortion(crs: str, xy: Floats) -> str | None:
    """How far a projection's km are from the ground's here, in words; None if they agree."""
    require("Checking a projection's scale")
    import pyproj

    middle, turns = np.median(xy, axis=0), np.radians([0, 45, 90, 135])
    ends = middle + 1000 * np.column_stack([np.cos(turns), np.sin(turns)])
    start, ends = (transformed(points, crs, DEGREES) for points in (np.tile(middle, (4, 1)), ends))
    km = np.asarray(pyproj.Geod(ellps="WGS84").inv(*start.T, *ends.T)[2]) / 1000
    if np.isnan(km).any():
        raise ValueError(
            f"the park's coordinates lie off the map of {crs[:60]}. Check {option('crs')}"
        )
    worst = km[abs(km - 1).argmax()]
    if abs(worst - 1) <= TRUE_SCALE:
        return None
    return f"1 km in {crs[:60]} is {worst:.2f} km on the ground here"
