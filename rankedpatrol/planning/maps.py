"""A plan as a picture, and as GeoJSON."""

import json
from pathlib import Path

import numpy as np

from rankedpatrol.planning.planner import Plan
from rankedpatrol.report import style
from rankedpatrol_env import Park, files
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
        ("R", risk, "Chance of a find at full effort", maps.RISK_COLOURS, None),
        ("D", park.density[0], f"Share of {park.groups[0]}", maps.DENSITY_COLOURS, None),
    ):
        squares = maps.draw_map(panels[key], layout, values, title, colours, most)
        figure.colorbar(squares, ax=panels[key], shrink=0.6)

    roomy = np.ptp(layout.centres, axis=0).max() < 12  # A name then fits inside its square.
    for i in np.flatnonzero(effort) if np.count_nonzero(effort) <= MAX_LABELS else ():
        x, y = layout.centres[i]
        panels["P"].text(
            x,
            y if roomy else y + 0.55,
            label(park.locations[i], 12) + (f"\n{effort[i]:g}" if roomy else ""),
            color="white" if roomy and effort[i] > 0.6 * top else "black",
            fontsize=8 if roomy else 6,
            ha="center",
            va="center" if roomy else "bottom",
        )
    caveat = "The park's risk is simulated." if park.simulated else ""
    figure.supxlabel(f"Chances are estimates. {layout.note} {caveat}", fontsize=9, color="0.3")
    with files.atomic_write(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=130)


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
