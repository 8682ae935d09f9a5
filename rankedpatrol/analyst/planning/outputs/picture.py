"""A plan as a picture."""

import re

import matplotlib as mpl
import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from rankedpatrol.analyst.planning.outputs import labels
from rankedpatrol.analyst.planning.outputs.walks import by_post, each_walk
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report import style
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.lettering import Lettering, drawn

MAX_LABELS, MAX_POSTS_NAMED, MAX_TICKS = 100, 30, 12
LARGE_SQUARES = 9  # With no more squares across the map, the effort is written under each name.
PALEST, DARK = 0.4, 0.62  # Places on the colour scale: of the least effort, and of white lettering.
PICTURES = (".png", ".pdf", ".svg")


def as_picture(plan: Plan, suffix: str) -> tuple[bytes, list[str]]:
    """The file's content, and the key to any names that it shows as numbers."""
    park, effort = plan.park, plan.table["effort"].to_numpy()
    planned = np.argsort(-effort, kind="stable")[: np.count_nonzero(effort)].tolist()
    # In a large park no name could be read. The page has them all.
    # Nor is there room for them beside walks.
    named = planned[:MAX_LABELS] if park.n_locations <= maps.FEW and plan.routes is None else []
    posts = [] if plan.routes is None else plan.routes["post"].unique().tolist()
    lettering = Lettering([park.groups[0], *posts, *(park.locations[i] for i in named)])
    with lettering.in_use():
        return style.image(_figure(plan, planned, named), suffix[1:]), lettering.notes


@maps.plain_text()
def _figure(plan: Plan, planned: list[int], named: list[int]) -> Figure:
    """`planned` are the locations with effort, the most first, and `named` the first of them."""
    park, layout = plan.park, Layout.of(plan.park)
    figure = style.figure(11, 7)
    panels = figure.subplot_mosaic("PPR\nPPD")
    shades = _draw_effort(panels["P"], layout, plan)
    if plan.routes is not None:
        _draw_walks(panels["P"], layout, plan)
    risk = plan.table["chance_at_full_effort"].to_numpy()
    for key, values, title, colours, most in (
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
    caveat = "The park's risk is simulated." if park.simulated else ""
    caption = f"Chances are estimates. {layout.note} {caveat}"
    if plan.routes is not None:
        caption += " ▲ is a post, with its walks in its colour."
    footer = figure.supxlabel(caption, fontsize=9, color="0.3")

    figure.draw_without_rendering()  # This settles the size of a square, which the names must fit.
    figure.set_layout_engine("none")
    names = [_short_name(park, i) for i in named]
    if layout.across <= LARGE_SQUARES:
        efforts = plan.table["effort"].to_numpy()[named]
        names = [f"{name}\n{effort:g}" for name, effort in zip(names, efforts, strict=True)]
    written = labels.write(panels["P"], layout.centres[planned], names, shades[named] > DARK)
    if written < len(planned):
        footer.set_text(f"{caption} The table names every location.")
    return figure


def _draw_effort(axes: Axes, layout: Layout, plan: Plan) -> Floats:
    """No effort is a pale grey, and the least is a clear blue. Returns each location's shade."""
    given = plan.park.effort_levels if plan.routes is None else plan.table["effort"]
    efforts = np.union1d(0, given)
    level = np.searchsorted(efforts, plan.table["effort"])
    shades = np.append(0, np.linspace(1, PALEST, len(efforts) - 1)[::-1])
    colours = mpl.colormaps[maps.EFFORT_COLOURS](shades)
    colours[0, :3] = 0.96
    title = "Effort in the next patrol"
    squares = maps.draw_map(axes, layout, level.astype(np.float64), title, maps.EFFORT_COLOURS)
    squares.set(cmap=ListedColormap(colours), norm=Normalize(-0.5, len(efforts) - 0.5))
    ticks = np.arange(0, len(efforts), -(-len(efforts) // MAX_TICKS)).tolist()
    bar = axes.figure.colorbar(squares, ax=axes, shrink=0.6)
    bar.set_ticks(ticks, labels=[f"{effort:g}" for effort in efforts[ticks]])
    return np.asarray(shades[level])


def _draw_walks(axes: Axes, layout: Layout, plan: Plan) -> None:
    """From square to square. A post outside the park is drawn in the cell that it joins."""
    place = dict(zip(plan.park.locations, layout.centres, strict=True))
    posts = {
        post: [np.array([place[name] for name in walk.locations]) for walk in walks]
        for post, walks in by_post(each_walk(plan)).items()
    }
    homes = np.array([walks[0][0] for walks in posts.values()])
    lines, _ = maps.draw_posts(axes, homes)
    maps.show_walks(lines, list(posts.values()))
    lines.set_path_effects([patheffects.withStroke(linewidth=2.6, foreground="white")])
    for post, home in zip(posts, homes, strict=True) if len(posts) <= MAX_POSTS_NAMED else ():
        box = {"color": "white", "alpha": 0.8, "pad": 1, "lw": 0}
        axes.annotate(
            drawn(post, 20),
            home,
            (0, -15),
            textcoords="offset points",
            ha="center",
            size=8,
            bbox=box,
        )


def _short_name(park: Park, location: int) -> str:
    """A cell's column stands over its row, or the name would run into its neighbours'."""
    name = park.locations[location]
    cell = re.search(r"_([EW]\d+)([NS]\d+)$", name) if park.grid else None
    return "\n".join(cell.groups()) if cell else drawn(name, 12)
