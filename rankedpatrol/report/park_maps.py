"""Maps of one run's park: its animals, its risk, and where each agent patrolled."""

import math

import numpy as np
from matplotlib.figure import Figure

from rankedpatrol.experiments.collation import ScenarioView
from rankedpatrol.report import style
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.text import label

COLUMNS = 4
MAX_GROUPS = 11


@maps.plain_text()
def park_maps(view: ScenarioView) -> Figure:
    park, layout = view.park, Layout.of(view.park)
    top, risk = float(park.effort_levels[-1]), np.asarray(park.detection)[:, -1]
    panels = [
        (f"{g + 1}. {name}", park.density[g], maps.DENSITY_COLOURS, None)
        for g, name in enumerate(park.groups[:MAX_GROUPS])
    ]
    panels.append(("risk (simulated)" if view.simulated else "risk", risk, maps.RISK_COLOURS, None))
    panels += [
        (view.shown_name(agent), effort, maps.EFFORT_COLOURS, top)  # type: ignore[misc]
        for agent, effort in view.effort.items()
    ]
    rows = math.ceil(len(panels) / COLUMNS)
    height = 2.05 * rows + 1
    figure = style.PlainFigure((8, height), facecolor="white")
    grid = figure.add_gridspec(
        rows, COLUMNS, left=0.02, right=0.98, bottom=0.6 / height, top=1 - 0.6 / height, hspace=0.2
    )
    for k, (title, values, colours, most) in enumerate(panels):
        maps.draw_map(figure.add_subplot(grid[k]), layout, values, label(title, 24), colours, most)
    figure.text(0.5, 1 - 0.22 / height, f"{view.title}: the first seed's park", ha="center")
    key = (
        f"Darker is more. Green: each group's density. Red: chance of a find at full effort, 0 to "
        f"{risk.max():.2f}.\nBlue: an agent's mean effort, 0 to {top:g}. {layout.note}"
    )
    figure.text(0.5, 0.12 / height, key, ha="center", fontsize=9, color="0.3")
    return figure
