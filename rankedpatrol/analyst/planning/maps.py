"""A plan as a picture."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report import style
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.text import label

MAX_LABELS = 64
PICTURES = (".png", ".pdf", ".svg")


@maps.plain_text()
def picture(plan: Plan, suffix: str) -> bytes:
    park, layout = plan.park, Layout.of(plan.park)
    effort, top = plan.table["effort"].to_numpy(), float(park.effort_levels[-1])
    figure = style.figure(11, 7)
    panels = figure.subplot_mosaic("PPR\nPPD")
    risk = plan.table["chance_at_full_effort"].to_numpy()
    for key, values, title, colours, most in (
        ("P", effort, "Effort in the next patrol", maps.EFFORT_COLOURS, top),
        (
            "R",
            risk,
            "Chance of a find at full effort",
            maps.RISK_COLOURS,
            max(risk.max(), 2 * risk.min()),
        ),
        ("D", park.density[0], f"Share of {park.groups[0]}", maps.DENSITY_COLOURS, None),
    ):
        squares = maps.draw_map(panels[key], layout, values, title, colours, most)
        figure.colorbar(squares, ax=panels[key], shrink=0.6)

    if park.n_locations <= maps.FEW:  # More would hide the map. The page names them all.
        _name_locations(panels["P"], layout, park, effort)
    caveat = "The park's risk is simulated." if park.simulated else ""
    figure.supxlabel(f"Chances are estimates. {layout.note} {caveat}", fontsize=9, color="0.3")
    return style.image(figure, suffix[1:])


def _name_locations(axes: Axes, layout: Layout, park: Park, effort: Floats) -> None:
    """Name the patrolled locations, the most patrolled first, as far as the names fit."""
    cells_across = np.ptp(layout.centres, axis=0).max() + 1
    inside, named = cells_across <= 9, np.zeros((0, 2))
    room = cells_across * np.array([0.05, 0.04] if park.grid else [0.08, 0.025])
    for i in np.argsort(-effort, kind="stable")[: min(MAX_LABELS, np.count_nonzero(effort))]:
        x, y = layout.centres[i]
        if (abs(named - (x, y)) < room).all(axis=1).any():
            continue
        named = np.vstack([named, (x, y)])
        text = _short_name(park, i) + (f"\n{effort[i]:g}" if inside else "")
        look: dict[str, Any] = {
            "fontsize": 8 if inside else 6.5,
            "bbox": {"color": "white", "alpha": 0.75, "pad": 1, "lw": 0},
        }
        if park.grid and not inside and cells_across <= 20:  # A backing would hide the whole cell.
            is_dark = effort[i] > 0.6 * park.effort_levels[-1]
            look = {"fontsize": 5.2, "color": "white" if is_dark else "black"}
        axes.text(x, y, text, ha="center", va="center", **look)


def _short_name(park: Park, location: int) -> str:
    """A cell's column stands over its row, or the name would run into its neighbours'."""
    name = park.locations[location]
    cell = re.search(r"_([EW]\d+)([NS]\d+)$", name) if park.grid else None
    return "\n".join(cell.groups()) if cell else label(name, 12)
