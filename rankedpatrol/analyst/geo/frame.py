"""The coordinates that a park is in, and how a file's points are brought into them."""

import contextlib
import dataclasses

import numpy as np

from rankedpatrol.analyst.geo import fixes, projections
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools, Floats


@dataclasses.dataclass
class Frame:
    unit: str
    crs: str | None  # `DEGREES`, a projection, or None for metres in an unknown one.
    sample: Floats  # Some points of the park.
    findings: Findings
    crs_of_metres: str | None = None  # Of files in metres that name no projection.

    @classmethod
    def of(cls, cells: Cells, own: str | None, given: str | None, findings: Findings) -> "Frame":
        """For a gridded park, with the park's `own` projection and the one that the user gave."""
        given = None if given == projections.DEGREES else given
        crs = projections.DEGREES if cells.grid.over == "degrees" else own or given
        return cls(cells.grid.over, crs, cells.centres, findings, given)

    def in_degrees(self) -> Floats | None:
        """The sample as longitude and latitude, if its projection is known and can be undone."""
        with contextlib.suppress(ImportError):  # Tables in the park's own unit need no extra.
            if self.crs is not None:
                return projections.transformed(self.sample, self.crs, projections.DEGREES)
        return None

    def distortion(self) -> str | None:
        """See `projections.distortion`. Without the extra `gis`, it cannot be checked."""
        with contextlib.suppress(ImportError):
            if self.unit == "metres" and self.crs is not None:
                return projections.distortion(self.crs, self.sample)
        return None

    def has_no_fix(self, xy: Floats) -> Bools:
        """For points in degrees or in metres. One that lies by the park in either unit is real."""
        found = fixes.missing(xy, self.unit == "degrees", self.sample)
        if self.unit == "metres" and found.any() and (degrees := self.in_degrees()) is not None:
            found &= fixes.missing(xy, True, degrees)
        return found

    def placed(self, xy: Floats, source: str | None) -> Floats:
        """A patrol's points in the park's coordinates, with NaN where there is no fix."""
        missing = self.has_no_fix(xy) | np.isnan(xy).any(axis=1)
        if source == projections.DEGREES:
            missing |= (abs(xy) > (360, 90)).any(axis=1)
        xy = np.where(missing[:, None], np.nan, xy)
        return projections.transformed(xy, source, self.crs) if source and self.crs else xy

    def source_of(self, name: str, crs: str | None, bounds: Floats) -> str | None:
        """The projection to bring a file from, or None if its numbers serve as they are."""
        in_degrees = bool((abs(bounds) <= 361).all())  # A world raster may overhang by a pixel.
        if crs is not None and projections.is_geographic(crs) and not in_degrees:
            crs = None  # GeoJSON claims degrees, whatever it holds.
        if crs is None:
            return self._assumed(name, in_degrees)
        if self.crs is None:
            inside = ((self.sample >= bounds[:2]) & (self.sample <= bounds[2:])).all(axis=1)
            if in_degrees or not inside.any():
                raise _unknown_projection(name)
            self._adopt(name, projections.projection(crs))
        return crs

    def _assumed(self, name: str, in_degrees: bool) -> str | None:
        if in_degrees and self.crs is None:
            raise _unknown_projection(name)
        if in_degrees:
            crs, words = projections.DEGREES, "degrees"
        elif self.unit == "metres":
            crs, words = None, "the same one as the park"
        elif self.crs_of_metres is not None:
            crs, words = self.crs_of_metres, self.crs_of_metres[:60]
        else:
            raise ValueError(
                f"{name} is in metres and names no projection, and the park is in degrees. Give a "
                "shapefile its .prj file, or export the file again in longitude and latitude"
            )
        self.findings.caution(f"{name} names no projection, so it is taken to be in {words}.")
        return crs

    def _adopt(self, name: str, crs: str) -> None:
        if distorted := projections.distortion(crs, self.sample):
            raise ValueError(
                f"the park seems to be in {name}'s projection, but {distorted}. If it is, set "
                f"{option('crs', crs if len(crs) < 60 else None)}, and distances will be measured "
                "on the ground"
            )
        self.crs = crs
        self.findings.caution(f"the park is taken to be in {name}'s projection, {crs[:60]}.")


def _unknown_projection(name: str) -> ValueError:
    return ValueError(
        f"the park is in metres, in no known projection, so {name} cannot be laid on it. Name the "
        f"projection of the survey, as in {option('crs', 'EPSG:32736')}"
    )
