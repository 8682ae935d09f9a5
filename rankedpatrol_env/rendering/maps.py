"""A value for each location, drawn as a map. Frames, reports and plans all use this."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import PowerNorm

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.support.text import label

DENSITY_COLOURS, RISK_COLOURS, EFFORT_COLOURS = "Greens", "Reds", "Blues"
POST_COLOURS = ("#D55E00", "#009E73", "#CC79A7", "#B2182B", "#8C510A", "#7B3294")
FEW = 400  # Locations.
CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


@contextmanager
def plain_text() -> Iterator[None]:
    """Build and draw figures inside this, so that a `$` in a user's name is not mathematics."""
    plain = {
        "text.parse_math": False,
        "text.usetex": False,
        "pdf.fonttype": 42,
        "axes.formatter.use_mathtext": False,
    }
    with mpl.rc_context(plain):  # type: ignore[arg-type]
        yield


def draw_map(
    axes: Axes, layout: Layout, values: Floats, title: str, colours: str, top: float | None = None
) -> PolyCollection:
    """Colour each location from 0 to `top`, or to the greatest value. Returns the squares.

    In a large park a few cells hold most of anything, so there colour follows the square root.
    """
    few = len(values) <= FEW
    squares = PolyCollection(
        list(layout.centres[:, None, :] + CORNERS),
        array=values,
        cmap=colours,
        norm=PowerNorm(1 if few else 0.5, 0, top or float(values.max()) or 1.0),
        edgecolors="0.75" if few else "face",
        linewidths=0.4 if few else 0.1,
        rasterized=not few,
    )
    axes.add_collection(squares)
    low, high = layout.centres.min(axis=0) - 0.55, layout.centres.max(axis=0) + 0.55
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xticks=[], yticks=[])
    axes.spines[:].set_color("0.75")
    axes.set_title(label(title), fontsize=10)
    return squares


def draw_posts(axes: Axes, places: Floats) -> tuple[LineCollection, Artist]:
    """A triangle for each post. Returns empty lines for `show_walks`, and the triangles."""
    lines = LineCollection([], linewidths=1.45, joinstyle="round")
    axes.add_collection(lines, autolim=False)
    colours = [POST_COLOURS[p % len(POST_COLOURS)] for p in range(len(places))]
    triangles = axes.scatter(
        places[:, 0], places[:, 1], s=80, c=colours, marker="^", edgecolors="white", zorder=3
    )
    return lines, triangles


def show_walks(lines: LineCollection, by_post: Sequence[Sequence[Floats]]) -> None:
    """Each walk is its points on a `Layout`. A post's walks are set apart, so that all show."""
    segments, colours = [], []
    for p, walks in enumerate(by_post):
        shifts = np.linspace(-0.3, 0.3, len(walks) + 2)[1:-1]
        segments += [points + shift for points, shift in zip(walks, shifts, strict=True)]
        colours += [POST_COLOURS[p % len(POST_COLOURS)]] * len(walks)
    lines.set(segments=segments, color=colours)
