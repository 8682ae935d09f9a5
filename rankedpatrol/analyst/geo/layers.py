"""A map layer as a feature of each location, and as lines for the page to draw."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rankedpatrol.analyst.geo import projections, rasters, vectors
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.geography import Line

MAX_VERTICES = 20_000


def read_layers(
    paths: Sequence[PathLike], xy: Floats, frame: projections.Frame, taken: Collection[str]
) -> tuple[dict[str, Floats], list[tuple[str, tuple[Line, ...]]]]:
    """The features by name, and the outlines. A feature whose name is `taken` gets a longer one."""
    features: dict[str, Floats] = {}
    outlines = []
    for path in paths:
        name, values, lines = _read_layer(path, xy, frame)
        features[f"{name} ({path})" if name in (*taken, *features) else name] = values
        if lines:
            outlines.append((Path(path).stem, lines))
    return features, outlines


def _read_layer(
    path: PathLike, xy: Floats, frame: projections.Frame
) -> tuple[str, Floats, tuple[Line, ...]]:
    """The feature's name and values, and the layer's outline."""
    placed, values, stem = ~np.isnan(xy[:, 0]), np.full(len(xy), np.nan), Path(path).stem
    name, lines = stem, tuple[Line, ...]()
    if Path(path).suffix.lower() in rasters.RASTERS:
        values[placed] = rasters.raster_values(path, xy[placed], frame)
    elif Path(path).suffix.lower() in vectors.VECTORS:
        shapes, _ = vectors.read_vector(path, frame)
        values[placed] = _distances(shapes, xy[placed], frame) / 1000
        name, lines = f"km to {stem}", outline(shapes, xy[placed], margin=0.3)
        if not lines:
            frame.findings.caution(
                f"{path} comes no nearer the park than {np.nanmin(values):,.0f} km."
            )
    else:
        raise ValueError(
            f"the layer {path} must end in one of {', '.join([*vectors.VECTORS, *rasters.RASTERS])}"
        )
    if (gaps := np.isnan(values)).all():
        raise ValueError(f"{path} has no value at any location; does it cover the park?")
    if gaps.any():
        frame.findings.caution(
            f"{path} has no value at {gaps.sum():,} locations, which get its median."
        )
        values[gaps] = np.nanmedian(values)
    frame.findings.notes.append(
        f"{path}: the feature {name!r} runs from {values.min():.4g} to {values.max():.4g}."
    )
    return name, values, lines


def _distances(shapes: Any, xy: Floats, frame: projections.Frame) -> Floats:
    """In metres, to the nearest shape, and 0 within a polygon."""
    import shapely

    if frame.unit == "degrees":
        local = f"+proj=aeqd +lon_0={xy[len(xy) // 2, 0]} +lat_0={np.median(xy[:, 1])} +datum=WGS84"
        shapes = shapely.transform(
            shapes, lambda points: projections.transformed(points, projections.DEGREES, local)
        )
        xy = projections.transformed(xy, projections.DEGREES, local)
    tree = shapely.STRtree(shapely.get_parts(shapes))
    (which, _), found = tree.query_nearest(
        shapely.points(xy), return_distance=True, all_matches=False
    )
    distances = np.full(len(xy), np.nan)
    distances[which] = found
    return distances


def outline(shapes: Any, xy: Floats, margin: float) -> tuple[Line, ...]:
    """The shapes near the park, simplified until they are few enough to store and draw."""
    import shapely

    extent = np.ptp(xy, axis=0).max() or abs(xy).max() / 1000
    parts = shapely.get_parts(shapely.get_parts(shapes))
    is_area = shapely.get_dimensions(parts) == 2
    parts = np.concatenate([parts[~is_area], shapely.get_rings(parts[is_area])])
    window = shapely.box(*(xy.min(axis=0) - margin * extent), *(xy.max(axis=0) + margin * extent))
    parts = shapely.get_parts(shapely.intersection(parts, window))
    parts = parts[~shapely.is_empty(parts)][:: 1 + len(parts) // (MAX_VERTICES // 4)]
    for tolerance in extent / 4000 * 2.0 ** np.arange(10):
        simple = shapely.simplify(parts, tolerance)
        if shapely.get_num_coordinates(simple).sum() <= MAX_VERTICES:
            break
    return tuple(tuple(map(tuple, shapely.get_coordinates(s).round(6).tolist())) for s in simple)
