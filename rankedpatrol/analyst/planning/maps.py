"""A plan as a picture, and as GeoJSON."""

import json
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report import style
from rankedpatrol_env import Park, files
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.text import label

MAX_LABELS = 64
PICTURES = (".png", ".pdf", ".svg")


@maps.plain_text()
def write_map(plan: Plan, path: Path) -> None:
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

    _name_locations(panels["P"], layout, park, effort)
    caveat = "The park's risk is simulated." if park.simulated else ""
    figure.supxlabel(f"Chances are estimates. {layout.note} {caveat}", fontsize=9, color="0.3")
    with files.atomic_write(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=130)


def _name_locations(axes: Axes, layout: Layout, park: Park, effort: Floats) -> None:
    """Name the patrolled locations, the most patrolled first, as far as the names fit."""
    cells_across = np.ptp(layout.centres, axis=0).max() + 1
    inside, named = cells_across <= 9, np.zeros((0, 2))
    room = cells_across * np.array([0.08, 0.025])
    for i in np.argsort(-effort, kind="stable")[: min(MAX_LABELS, np.count_nonzero(effort))]:
        x, y = layout.centres[i]
        if (abs(named - (x, y)) < room).all(axis=1).any():
            continue
        named = np.vstack([named, (x, y)])
        text = label(park.locations[i], 12) + (f"\n{effort[i]:g}" if inside else "")
        backing = {"color": "white", "alpha": 0.75, "pad": 1, "lw": 0}
        axes.text(x, y, text, fontsize=8 if inside else 6.5, ha="center", va="center", bbox=backing)


def check_degrees(park: Park) -> None:
    if park.coordinates is None or park.coordinate_unit != "degrees":
        raise ValueError(
            "GeoJSON needs a park with coordinates in degrees. Import it with longitude and "
            "latitude columns, or with --coordinate-unit degrees"
        )


def write_geojson(plan: Plan, path: Path) -> None:
    """A point for each location, with its row of the plan. An unknown place has no geometry."""
    check_degrees(plan.park)
    rows = plan.table.astype(object).where(plan.table.notna(), None).to_dict("records")
    features = [
        {
            "type": "Feature",
            "geometry": None
            if np.isnan(x)
            else {
                "type": "Point",
                "coordinates": [x if abs(x) <= 180 else (x + 180) % 360 - 180, y],
            },
            "properties": row,
        }
        for row, (x, y) in zip(rows, np.asarray(plan.park.coordinates).tolist(), strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    files.write_text(path, json.dumps(collection, ensure_ascii=False) + "\n")
