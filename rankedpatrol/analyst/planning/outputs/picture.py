"""A plan as a picture."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report import style
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.lettering import Lettering, drawn

MAX_LABELS = 64
PICTURES = (".png", ".pdf", ".svg")


def as_picture(plan: Plan, suffix: str) -> tuple[bytes, list[str]]:
    """The file's content, and the key to any names that it shows as numbers."""
    park, layout = plan.park, Layout.of(plan.park)
    named = _named_locations(layout, park, plan.table["effort"].to_numpy())
    lettering = Lettering([park.groups[0], *(park.locations[i] for i in named)])
    with lettering.in_use():
        return style.image(_figure(plan, layout, named), suffix[1:]), lettering.notes


@maps.plain_text()
def _figure(plan: Plan, layout: Layout, named: list[int]) -> Figure:
    park = plan.park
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
        ("D", park.density[0], f"Share of {drawn(park.groups[0])}", maps.DENSITY_COLOURS, None),
    ):
        squares = maps.draw_map(panels[key], layout, values, title, colours, most)
        figure.colorbar(squares, ax=panels[key], shrink=0.6)

    _write_names(panels["P"], layout, park, effort, named)
    caveat = "The park's risk is simulated." if park.simulated else ""
    figure.supxlabel(f"Chances are estimates. {layout.note} {caveat}", fontsize=9, color="0.3")
    return figure


def _named_locations(layout: Layout, park: Park, effort: Floats) -> list[int]:
    """The patrolled locations, the most patrolled first, as far as their names fit."""
    if park.n_locations > maps.FEW:  # Names would hide the map. The page has them all.
        return []
    room = layout.across * np.array([0.05, 0.04] if park.grid else [0.08, 0.025])
    named: list[int] = []
    for i in np.argsort(-effort, kind="stable")[: min(MAX_LABELS, np.count_nonzero(effort))]:
        if not (abs(layout.centres[named] - layout.centres[i]) < room).all(axis=1).any():
            named.append(int(i))
    return named


def _write_names(axes: Axes, layout: Layout, park: Park, effort: Floats, named: list[int]) -> None:
    inside = layout.across <= 9
    for i in named:
        x, y = layout.centres[i]
        text = _short_name(park, i) + (f"\n{effort[i]:g}" if inside else "")
        look: dict[str, Any] = {
            "fontsize": 8 if inside else 6.5,
            "bbox": {"color": "white", "alpha": 0.75, "pad": 1, "lw": 0},
        }
        if park.grid and not inside and layout.across <= 20:  # A backing would hide the whole cell.
            is_dark = effort[i] > 0.6 * park.effort_levels[-1]
            look = {"fontsize": 5.2, "color": "white" if is_dark else "black"}
        axes.text(x, y, text, ha="center", va="center", **look)


def _short_name(park: Park, location: int) -> str:
    """A cell's column stands over its row, or the name would run into its neighbours'."""
    name = park.locations[location]
    cell = re.search(r"_([EW]\d+)([NS]\d+)$", name) if park.grid else None
    return "\n".join(cell.groups()) if cell else drawn(name, 12)
