"""A sheet for each walk, to print: a small map, and directions from one turn to the next."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rankedpatrol.analyst.planning.outputs.plane import Plane
from rankedpatrol.analyst.planning.outputs.walks import Walk, search_in_words
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol_env.arrays import Floats

COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
AROUND = 1.6  # The map shows the cells within this many sides of the walk.
STRAIGHT = math.radians(3)  # A smaller change of bearing is no turn.


class Mark(NamedTuple):
    x: float
    y: float
    numbers: list[int]  # Of the directions that lead here.
    is_searched: bool


class Sheet(NamedTuple):
    """The map is SVG, in the `Plane` with y pointing south."""

    walk: Walk
    start: str  # The post's coordinates.
    directions: list[tuple[str, str, str]]  # How far and which way, to where, and any search there.
    view: tuple[float, float, float, float]  # Left, top, width and height.
    open_cells: str
    closed_cells: str
    line: list[list[float]]
    marks: list[Mark]
    scale: float  # The side of a cell, in metres.


def sheets(plan: Plan, walks: list[Walk], plane: Plane) -> list[Sheet]:
    tree, side = KDTree(plane.cells[:, :2]), float(plane.cells[0, 3])
    is_closed = np.isin(plan.park.locations, plan.closed)
    in_degrees, made = plan.park.coordinate_unit == "degrees", []
    for walk in walks:
        points = plane.points(walk.xy)
        near = np.unique(np.concatenate(tree.query_ball_point(points, AROUND * side))).astype(int)
        turns, on_map = _turns(walk, points), points * (1, -1)
        corner, span = on_map.min(axis=0) - 2 * side, np.ptp(on_map, axis=0) + 4 * side
        made.append(
            Sheet(
                walk=walk,
                start=_written(walk.xy[0], in_degrees),
                directions=_directions(walk, points, turns, in_degrees),
                view=(corner[0], corner[1], span[0], span[1]),
                open_cells=_squares(plane.cells[near[~is_closed[near]]]),
                closed_cells=_squares(plane.cells[near[is_closed[near]]]),
                line=on_map.tolist(),
                marks=_marks(walk, on_map, turns),
                scale=side,
            )
        )
    return made


def _turns(walk: Walk, points: Floats) -> list[int]:
    """The points at which a team turns or searches, and the last."""
    east, north = np.diff(points, axis=0).T
    change = abs(np.diff(np.unwrap(np.arctan2(east, north))))
    is_turn = (change > STRAIGHT) | (walk.search_minutes[1:-1].round() > 0)
    return [*(1 + np.flatnonzero(is_turn)).tolist(), len(points) - 1]


def _directions(
    walk: Walk, points: Floats, turns: list[int], in_degrees: bool
) -> list[tuple[str, str, str]]:
    found = []
    for start, end in zip([0, *turns], turns, strict=False):
        km, (east, north) = walk.travel_km[start + 1 : end + 1].sum(), points[end] - points[start]
        heading = COMPASS[round(math.atan2(east, north) / (math.pi / 4)) % len(COMPASS)]
        is_post = (walk.xy[end] == walk.xy[0]).all()
        place = "the post" if is_post else _written(walk.xy[end], in_degrees)
        move = f"Go {round(km, 2):g} km {heading} to" if km else "Stay near"
        found.append((move, place, search_in_words(walk.search_minutes[end])))
    return found


def _marks(walk: Walk, on_map: Floats, turns: list[int]) -> list[Mark]:
    """A place that a walk comes back to has one mark, with all its numbers. The end has none."""
    numbers: dict[tuple[float, ...], list[int]] = {}
    for number, point in enumerate(turns[:-1], 1):
        numbers.setdefault(tuple(on_map[point].tolist()), []).append(number)
    searched = {tuple(place) for place in on_map[walk.search_minutes.round() > 0].tolist()}
    return [Mark(x, y, own, (x, y) in searched) for (x, y), own in numbers.items()]


def _written(xy: Floats, in_degrees: bool) -> str:
    x, y = xy
    if in_degrees:
        return f"{abs(y):.4f}°{'N' if y >= 0 else 'S'} {abs(x):.4f}°{'E' if x >= 0 else 'W'}"
    return f"x {x:.0f}, y {y:.0f}"


def _squares(cells: Floats) -> str:
    """An SVG path."""
    return "".join(
        f"M{x - width / 2:.0f} {-y - height / 2:.0f}h{width:.0f}v{height:.0f}h{-width:.0f}z"
        for x, y, width, height in cells.tolist()
    )
