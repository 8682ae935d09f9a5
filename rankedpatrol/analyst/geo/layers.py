"""A map layer as features of each location, and as lines for the page to draw."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rankedpatrol.analyst.geo import map_files, projections, rasters, shapes, vectors
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.tables import categories
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography.grid import Line, wrapped
from rankedpatrol_env.geography.planar import METRES_PER_DEGREE
from rankedpatrol_env.support.files import PathLike

MAX_VERTICES = 20_000
NEAR = 3.0  # Degrees around a park, within which a projection centred on it is true enough.
FAR = 250_000  # Metres. A longer distance is measured on the globe.


def read_layers(
    paths: Sequence[PathLike], xy: Floats, frame: Frame, taken: Collection[str]
) -> tuple[dict[str, Floats], list[tuple[str, tuple[Line, ...]]]]:
    """The features by name, and the outlines. A feature whose name is `taken` gets a longer one."""
    features: dict[str, Floats] = {}
    outlines = []
    placed = ~np.isnan(xy[:, 0])
    for path in paths:
        name, values, are_codes = Path(path).stem, np.full(len(xy), np.nan), False
        if Path(path).suffix.lower() in rasters.RASTERS:
            values[placed], are_codes = rasters.read(path, xy[placed], frame)
        elif Path(path).suffix.lower() in map_files.VECTORS or Path(path).is_dir():
            values[placed], lines = _km_to(path, xy[placed], frame)
            if lines:
                outlines.append((name, lines))
            name = f"km to {name}"
        else:
            kinds = ", ".join([*map_files.VECTORS, *rasters.RASTERS])
            raise ValueError(f"the layer {path} must end in one of {kinds}")
        for title, own in _as_features(path, name, values, are_codes, frame.findings).items():
            features[f"{title} ({path})" if title in (*taken, *features) else title] = own
    return features, outlines


def _as_features(
    path: PathLike, name: str, values: Floats, are_codes: bool, findings: Findings
) -> dict[str, Floats]:
    if (gaps := np.isnan(values)).all():
        raise ValueError(f"{path} has no value at any location; does it cover the park?")
    if gaps.any():
        filling = "each category's share" if are_codes else "its median"
        findings.caution(f"{path} has no value at {gaps.sum():,} locations, which get {filling}.")
    parts = categories.of_codes(name, values) if are_codes else {name: values}
    if are_codes:
        findings.notes.append(f"{path}: the features are {listing(parts, categories.MOST)}.")
    else:
        low, high = np.nanmin(values), np.nanmax(values)
        findings.notes.append(f"{path}: the feature {name!r} runs from {low:.4g} to {high:.4g}.")
    return {title: categories.filled(own, are_codes) for title, own in parts.items()}


def _km_to(path: PathLike, xy: Floats, frame: Frame) -> tuple[Floats, tuple[Line, ...]]:
    """To the nearest shape, and 0 within a polygon; and the outline of the shapes near the park."""
    layers = vectors.read(path, frame)
    for layer in layers:
        vectors.check_vertices(layer)
    vectors.warn_if_several(path, layers, frame.findings)
    distances, drawn = zip(*(_metres_to(layer, xy, frame) for layer in layers), strict=True)
    km, lines = np.min(distances, axis=0) / 1000, outline(np.concatenate(drawn), xy, margin=0.3)
    if not lines and km.min() > 0:
        frame.findings.caution(f"{path} comes no nearer the park than {km.min():,.0f} km.")
    return np.where(np.isfinite(km), km, np.nan), lines


def _metres_to(layer: vectors.Layer, xy: Floats, frame: Frame) -> tuple[Floats, Any]:
    """The distances, and the shapes near the park in its coordinates."""
    if shapes.are_in_frame(layer.crs, frame):
        return _on_a_plane(shapes.simple_parts(layer.shapes), xy), layer.shapes
    own, everywhere = str(frame.crs), shapes.in_degrees(layer.shapes, str(layer.crs))
    degrees = projections.transformed(xy, own, projections.DEGREES)
    near = _around(degrees, everywhere)
    drawn = shapes.projected(near, own)
    if frame.unit == "metres":
        metres = _on_a_plane(drawn, xy)
    else:
        plane = f"+proj=aeqd +lon_0={xy[len(xy) // 2, 0]} +lat_0={np.median(xy[:, 1])} +datum=WGS84"
        metres = _on_a_plane(shapes.projected(near, plane), projections.transformed(xy, own, plane))
    if (far := metres > FAR).any():
        metres[far] = _on_the_globe(everywhere, degrees[far])
    return metres, drawn


def _around(degrees: Floats, parts: Any) -> Any:
    """The shapes, cut to a window around these points. A far one would wrap around a projection."""
    import shapely

    longitudes = degrees[0, 0] + wrapped(degrees[:, 0] - degrees[0, 0])
    south, north = degrees[:, 1].min(), degrees[:, 1].max()
    tall = NEAR + max(np.ptp(longitudes), north - south) / 2
    wide = min(60, tall / np.cos(np.radians(max(-south, north))))
    west, east = longitudes.min() - wide, longitudes.max() + wide
    window = shapely.union_all(
        [
            shapely.box(west + turn, south - tall, east + turn, north + tall)
            for turn in (-360, 0, 360)
        ]
    )
    parts = parts[shapely.intersects(window, parts)]
    crossing = ~shapely.contains(window, parts)
    parts[crossing] = shapely.intersection(parts[crossing], window)
    return shapes.simple_parts(parts)


def _on_a_plane(parts: Any, xy: Floats) -> Floats:
    import shapely

    (which, _), found = shapely.STRtree(parts).query_nearest(
        shapely.points(xy), return_distance=True, all_matches=False
    )
    metres = np.full(len(xy), np.inf)
    metres[which] = found
    return metres


def _on_the_globe(parts: Any, degrees: Floats) -> Floats:
    """From so far away, the nearest of many points along an outline is as near as the outline."""
    import shapely
    from scipy.spatial import KDTree

    def on_a_sphere(xy: Floats) -> Floats:
        lon, lat = np.radians(xy).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    vertices = shapely.get_coordinates(shapely.segmentize(parts, shapes.LONGEST_EDGE))
    chords, _ = KDTree(on_a_sphere(vertices)).query(on_a_sphere(degrees))
    return np.asarray(np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1))) * METRES_PER_DEGREE)


def outline(given: Any, xy: Floats, margin: float) -> tuple[Line, ...]:
    """The shapes near the park, simplified until they are few enough to store and draw."""
    import shapely

    extent = np.ptp(xy, axis=0).max() or abs(xy).max() / 1000
    parts = shapes.simple_parts(given)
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
