"""A park's boundary, from a vector file."""

from typing import Any

from rankedpatrol.analyst.geo import projections, vectors
from rankedpatrol_env.files import PathLike


def _area_of(shapes: Any, name: str) -> Any:
    """What the polygons cover or, if there are none, what the lines enclose."""
    import shapely

    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    kinds = shapely.get_dimensions(parts)
    if not (kinds == 2).any():
        parts = shapely.get_parts(shapely.polygonize([shapely.union_all(parts[kinds == 1])]))
    area = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    if area.is_empty:
        raise ValueError(f"{name} holds no polygon, and no closed line, to be the boundary")
    return area


def read_boundary(path: PathLike, frame: projections.Frame) -> Any:
    """The area within it, in the park's coordinates."""
    return _area_of(vectors.read_vector(path, frame)[0], str(path))
