"""A plan as one HTML page that works offline. Jinja escapes every name."""

from typing import Any

import numpy as np

from rankedpatrol.analyst.planning.outputs import summary
from rankedpatrol.analyst.planning.outputs.plane import Plane
from rankedpatrol.analyst.planning.outputs.sheets import sheets
from rankedpatrol.analyst.planning.outputs.walks import Walk, by_post, each_walk
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report.templating import template
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.maps import POST_COLOURS

MAX_GROUPS = 12


def as_page(plan: Plan) -> str:
    park, walks = plan.park, each_walk(plan)
    known = park.coordinates
    is_placed = known is not None and park.coordinate_unit and not np.isnan(known).any()
    plane = Plane(park) if is_placed else None
    drawn, to_print = _map(plan, plane), []
    if walks and plane:
        drawn, to_print = drawn | _walks(plan, walks, plane), sheets(plan, walks, plane)
    return template("plan.html").render(plan=plan, summary=summary, map=drawn, sheets=to_print)


def _map(plan: Plan, plane: Plane | None) -> dict[str, Any]:
    """What the page's script draws: in metres, where places are known."""
    park, table = plan.park, plan.table
    shown = {
        "Effort": table["effort"],
        "Chance of a find at full effort": table["chance_at_full_effort"],
        "Weight of a find": table["weight"],
        "Past visits": table["past_visits"],
        "Past finds": table["past_finds"],
        **{f"Share of {name}": park.density[g] for g, name in enumerate(park.groups[:MAX_GROUPS])},
    }
    values = [
        [name, [float(f"{v:.3g}") if v < 100 else round(v) for v in column]]
        for name, column in shown.items()
    ]
    drawn = {"names": park.locations, "values": values, "outlines": [], "note": "", "metres": True}
    if plane is not None:
        return drawn | {"cells": plane.cells.tolist(), "outlines": plane.outlines}
    layout = Layout.of(park)
    squares = np.column_stack([layout.centres, np.ones_like(layout.centres)])
    return drawn | {"cells": squares.round(2).tolist(), "note": layout.note, "metres": False}


def _walks(plan: Plan, walks: list[Walk], plane: Plane) -> dict[str, Any]:
    """Each point of a walk is its x, its y and its minutes of searching."""
    posts = [
        {
            "name": name,
            "colour": POST_COLOURS[p % len(POST_COLOURS)],
            "walks": [
                np.column_stack([plane.points(walk.xy), walk.search_minutes.round()]).tolist()
                for walk in own
            ],
        }
        for p, (name, own) in enumerate(by_post(walks).items())
    ]
    closed = np.flatnonzero(np.isin(plan.park.locations, plan.closed))
    return {"posts": posts, "closed": closed.tolist()}
