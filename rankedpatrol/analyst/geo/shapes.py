"""Moving lines and polygons between projections, with care for long edges and for 180°."""

from typing import Any

import numpy as np

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol_env.geography.planar import METRES_PER_DEGREE

LONGEST_EDGE = 0.25  # Degrees. A longer edge is cut up, since it bends in another projection.


def simple_parts(shapes: Any) -> Any:
    """Each point, line and polygon by itself."""
    import shapely

    parts = shapely.get_parts(shapes)
    while (shapely.get_type_id(parts) > 3).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def valid(parts: Any) -> Any:
    """Where a polygon overlaps itself, the overlap is inside it, and not a hole."""
    import shapely

    parts = parts.copy()
    broken = ~shapely.is_valid(parts)
    mended = shapely.make_valid(parts[broken], method="structure")
    # If a hole is listed before its shell, that leaves nothing, and the rings alone must decide.
    lost = shapely.area(mended) == 0
    mended[lost] = shapely.make_valid(parts[broken][lost])
    parts[broken] = mended
    return simple_parts(parts)


def in_degrees(shapes: Any, crs: str) -> Any:
    """Valid parts in longitude and latitude, from −180 to 180."""
    import shapely

    parts, is_projected = simple_parts(shapes), not projections.is_geographic(crs)
    if is_projected:
        parts = shapely.segmentize(valid(parts), LONGEST_EDGE * METRES_PER_DEGREE)
    parts = _moved(parts, crs, projections.DEGREES)
    xy, owner = shapely.get_coordinates(parts, return_index=True)
    step = abs(np.diff(xy[:, 0])) * (np.diff(owner) == 0)
    crossing = np.unique(owner[1:][(step > 180) & (step < 360)])
    if not is_projected:
        # In degrees, a world map's edge may be that long. Only a shape that lies near 180° crosses.
        crossing = np.setdiff1d(crossing, owner[abs(xy[:, 0]) <= 170])
    xy[np.isin(owner, crossing), 0] %= 360
    parts = valid(shapely.set_coordinates(parts, xy))

    beyond = abs(shapely.bounds(parts)[:, ::2]).max(axis=1) > 180
    pieces = [
        shapely.transform(
            shapely.intersection(parts[beyond], shapely.box(turn - 180, -90, turn + 180, 90)),
            lambda xy, turn=turn: xy - (turn, 0),
        )
        for turn in (-360, 0, 360)
    ]
    return simple_parts(np.concatenate([parts[~beyond], *pieces]))


def projected(parts: Any, crs: str) -> Any:
    """From longitude and latitude."""
    import shapely

    if crs == projections.DEGREES:
        return parts
    return _moved(shapely.segmentize(parts, LONGEST_EDGE), projections.DEGREES, crs)


def are_in_frame(crs: str | None, frame: Frame) -> bool:
    """Whether shapes in this projection are in the park's own metres already."""
    return crs is None or frame.crs is None or (frame.unit == "metres" and crs == frame.crs)


def _moved(parts: Any, source: str, target: str) -> Any:
    """A part that lies off the target's map is left out."""
    import shapely

    xy, owner = shapely.get_coordinates(parts, return_index=True)
    xy = projections.transformed(xy, source, target)
    lost = np.isin(np.arange(len(parts)), owner[np.isnan(xy[:, 0])])
    return shapely.set_coordinates(parts[~lost], xy[~lost[owner]])
