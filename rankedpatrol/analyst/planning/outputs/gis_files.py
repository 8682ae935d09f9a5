"""A plan for a GIS, as GeoJSON, and for a handset, as GPX."""

import json
from typing import Any
from xml.etree import ElementTree

import numpy as np

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import wrapped
from rankedpatrol_env.text import printable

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
    """Each location, with its row of the plan: a cell as a polygon, and a site as a point."""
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
        for shape, row in zip(shapes, rows, strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False) + "\n"


def gpx(plan: Plan) -> str:
    """A waypoint in the middle of each location that gets effort and has a place."""
    root = ElementTree.Element(
        "gpx", version="1.1", creator="rankedpatrol", xmlns="http://www.topografix.com/GPX/1/1"
    )
    points = in_degrees(plan.park)
    chosen = (plan.table["effort"].to_numpy() > 0) & ~np.isnan(points[:, 0])
    for row, (x, y) in zip(plan.table[chosen].to_dict("records"), points[chosen], strict=True):
        waypoint = ElementTree.SubElement(root, "wpt", lat=f"{y:.6f}", lon=f"{wrapped(x):.6f}")
        ElementTree.SubElement(waypoint, "name").text = printable(row["location"])
        ElementTree.SubElement(
            waypoint, "desc"
        ).text = f"Effort {row['effort']:g}; chance of a find {row['chance']:.1%}"
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode")
