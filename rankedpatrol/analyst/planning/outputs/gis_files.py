"""A plan for a GIS, as GeoJSON, and for a handset, as GPX."""

import json
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import numpy as np

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.planning.outputs.walks import (
    AMOUNTS,
    Walk,
    by_post,
    each_walk,
    search_in_words,
)
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography.grid import wrapped
from rankedpatrol_env.support.text import printable

RING = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) / 2


def in_degrees(park: Park, xy: Floats | None = None) -> Floats:
    """Points of the park, by default its locations, as longitude and latitude."""
    if park.coordinates is None or (park.coordinate_unit != "degrees" and park.crs is None):
        raise ValueError(
            "GeoJSON and GPX need a park with coordinates in degrees, or in metres with their "
            f"projection, as in {option('crs', 'EPSG:32736')}"
        )
    xy = park.coordinates if xy is None else xy
    return projections.transformed(xy, park.crs, projections.DEGREES) if park.crs else xy


def geojson(plan: Plan) -> str:
    """Each location, with its row of the plan: a cell as a polygon, and a site as a point.

    With posts, each walk follows as a line, and each post as a point.
    """
    park, points = plan.park, in_degrees(plan.park)
    turn = np.column_stack([wrapped(points[:, 0]) - points[:, 0], np.zeros(len(points))])
    shapes: list[Any] = [
        None if np.isnan(x) else {"type": "Point", "coordinates": [x, y]}
        for x, y in (points + turn).tolist()
    ]
    if park.grid is not None and park.coordinates is not None:
        sides = park.grid.sides(park.grid.cells(park.coordinates))
        corners = (park.coordinates[:, None] + RING * sides[:, None]).reshape(-1, 2)
        rings = in_degrees(park, corners).reshape(-1, len(RING), 2) + turn[:, None]
        shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in rings.round(7).tolist()]
    rows = plan.table.astype(object).where(plan.table.notna(), None).to_dict("records")
    features = [
        {"type": "Feature", "geometry": shape, "properties": row}
        for shape, row in [*zip(shapes, rows, strict=True), *_walks_and_posts(plan)]
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False) + "\n"


def _walks_and_posts(plan: Plan) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The geometry and the properties of each."""
    for post, walks in by_post(each_walk(plan)).items():
        for walk in walks:
            line = in_degrees(plan.park, walk.xy).copy()
            # A line that crosses 180° runs on past it, or it would be drawn round the world.
            line[:, 0] = np.unwrap(wrapped(line[:, 0]), period=360)
            points = line.round(7).tolist()
            totals = {name: round(float(getattr(walk, name).sum()), 2) for name in AMOUNTS}
            properties = {"name": walk.name, "post": post, "walk": walk.number} | totals
            yield {"type": "LineString", "coordinates": points}, properties
        yield {"type": "Point", "coordinates": points[0]}, {"name": post, "post": post}


def gpx(plan: Plan) -> str:
    """A waypoint in the middle of each location that gets effort and has a place.

    With posts, there is a waypoint for each post instead, and a route for each walk.
    """
    root = ElementTree.Element(
        "gpx", version="1.1", creator="rankedpatrol", xmlns="http://www.topografix.com/GPX/1/1"
    )
    if walks := each_walk(plan):
        _add_routes(root, plan.park, walks)
    else:
        points = in_degrees(plan.park)
        chosen = (plan.table["effort"].to_numpy() > 0) & ~np.isnan(points[:, 0])
        for row, point in zip(plan.table[chosen].to_dict("records"), points[chosen], strict=True):
            note = f"Effort {row['effort']:g}; chance of a find {row['chance']:.1%}"
            _add_point(root, "wpt", point, name=row["location"], desc=note)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode")


def _add_routes(root: ElementTree.Element, park: Park, walks: list[Walk]) -> None:
    for post, own in by_post(walks).items():
        _add_point(root, "wpt", in_degrees(park, own[0].xy)[0], name=post, desc="Post")
    for walk in walks:
        route = ElementTree.SubElement(root, "rte")
        _add_texts(route, name=walk.name, desc=walk.summary)
        for k, point in enumerate(in_degrees(park, walk.xy)):
            name = walk.post if (walk.xy[k] == walk.xy[0]).all() else walk.locations[k]
            # Some handsets show only `cmt`, and others only `desc`.
            note = search_in_words(walk.search_minutes[k])
            _add_point(route, "rtept", point, name=name, cmt=note, desc=note)


def _add_point(parent: ElementTree.Element, tag: str, point: Floats, **texts: str) -> None:
    x, y = point
    _add_texts(
        ElementTree.SubElement(parent, tag, lat=f"{y:.6f}", lon=f"{wrapped(x):.6f}"), **texts
    )


def _add_texts(parent: ElementTree.Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            ElementTree.SubElement(parent, tag).text = printable(text)
