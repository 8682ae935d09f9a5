"""Map projections. These and all map files need the extra `gis`."""

import dataclasses

import numpy as np

from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import extras
from rankedpatrol_env.arrays import Floats

DEGREES = "EPSG:4326"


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
                    f"it. Name the projection of the survey, as in {option('crs', 'EPSG:32736')}"
                )
            self.crs = projection(crs)
            self.findings.caution(
                f"the park is taken to be in {name}'s projection, {self.crs[:60]}."
            )
        return crs
