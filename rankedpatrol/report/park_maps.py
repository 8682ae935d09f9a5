"""Maps of one run's park: its animals, its risk, and where each agent patrolled."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from agents.registry import knows_truth
from rankedpatrol.experiments.collation import DRAWN_GROUPS, ScenarioView
from rankedpatrol.report import style
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.lettering import drawn
from rankedpatrol_env.support.text import label


@maps.plain_text()
def park_maps(view: ScenarioView) -> Figure:
    park, layout = view.park, Layout.of(view.park)
    risk = np.asarray(park.detection)[:, -1]
    top = max((float(effort.max()) for effort in view.effort.values()), default=None)
    panels: list[tuple[str, Floats, str, float | None]] = [
        (f"{g + 1}. {drawn(name)}", park.density[g], maps.DENSITY_COLOURS, None)
        for g, name in enumerate(park.groups[: DRAWN_GROUPS - 1])  # The risk ends the row.
    ]
    panels.append(("risk (simulated)" if view.simulated else "risk", risk, maps.RISK_COLOURS, None))
    for agent in sorted(view.effort, key=lambda agent: not knows_truth(agent)):  # Beside the risk.
        panels.append((drawn(view.shown_name(agent)), view.effort[agent], maps.EFFORT_COLOURS, top))

    large = park.n_locations > maps.FEW
    columns, width, row_height = (3, 10, 3.6) if large else (4, 8, 2.05)
    rows = math.ceil(len(panels) / columns)
    height = row_height * rows + 1.2
    figure = style.PlainFigure((width, height), facecolor="white")
    edges = {"left": 0.02, "right": 0.98, "bottom": (0.9 if large else 0.6) / height}
    grid = figure.add_gridspec(rows, columns, top=1 - 0.6 / height, hspace=0.25, **edges)
    grid.update(wspace=0.08 if large else 0.2)
    for k, (title, values, colours, most) in enumerate(panels):
        axes = figure.add_subplot(grid[k])
        squares = maps.draw_map(axes, layout, values, label(title, 24), colours, most)
        if large:
            _add_scale(axes, squares)
    figure.text(
        0.5,
        1 - 0.22 / height,
        f"{style.title(view.name, view.lam)}: the first seed's park",
        ha="center",
    )
    key = (
        f"Darker is more. Green: each group's density. Red: chance of a find at full effort, 0 to "
        f"{risk.max():.2f}.\nBlue: an agent's mean effort, 0 to {top or 0:.2g}. "
        f"{layout.note or _extent(park)}"
    )
    figure.text(0.5, 0.12 / height, key, ha="center", fontsize=9, color="0.3")
    return figure


def _add_scale(axes: Axes, squares: PolyCollection) -> None:
    ticks = squares.get_clim()[1] * np.array([0, 1 / 16, 1 / 4, 9 / 16, 1])
    below = axes.inset_axes((0.08, -0.06, 0.84, 0.03))
    axes.figure.colorbar(squares, below, orientation="horizontal", ticks=ticks, format="{x:.2g}")
    below.tick_params(labelsize=8)


def _extent(park: Park) -> str:
    places = planar.plane(park.coordinates, park.coordinate_unit)
    if places is None or park.coordinate_unit is None:
        return ""
    east, north = np.ptp(places, axis=0) / 1000
    return f"The locations span {east:.3g} km by {north:.3g} km."
