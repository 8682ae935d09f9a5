"""A plan as one HTML page that works offline. Jinja escapes every name."""

from typing import Any

import numpy as np

from rankedpatrol.analyst.planning.outputs import summary
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report.templating import template
from rankedpatrol_env import geometry
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import wrapped
from rankedpatrol_env.rendering.layout import Layout

MAX_GROUPS = 12


def as_page(plan: Plan) -> str:
    return template("plan.html").render(plan=plan, summary=summary, map=_map(plan))


def _map(plan: Plan) -> dict[str, Any]:
    """What the page's script draws: in metres from the park's middle, where places are known."""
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
    known = park.coordinates
    if known is None or park.coordinate_unit is None or np.isnan(known).any():
        layout = Layout.of(park)
        squares = np.column_stack([layout.centres, np.ones_like(layout.centres)])
        return drawn | {"cells": squares.round(2).tolist(), "note": layout.note, "metres": False}

    degrees = park.coordinate_unit == "degrees"
    scale = geometry.metres_per_degree(known) if degrees else np.ones(2)

    def flat(xy: Floats) -> Floats:
        east, north = (xy - known[0]).T
        return np.asarray(
            np.column_stack([wrapped(east) if degrees else east, north]) * scale
        ).round(1)

    if park.grid is not None:
        sides = park.grid.sides(park.grid.cells(known)) * scale
    else:
        side = np.ptp(flat(known), axis=0).max() / max(15, 3 * len(known) ** 0.5)
        sides = np.full(known.shape, side or 100)
    outlines = [
        [name, [flat(np.array(line)).tolist() for line in lines]] for name, lines in park.outlines
    ]
    return drawn | {
        "cells": np.hstack([flat(known), sides.round(1)]).tolist(),
        "outlines": outlines,
    }
