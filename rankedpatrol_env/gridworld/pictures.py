"""Pictures of the gridworld: a frame of an episode, and a policy with its values."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, FancyArrow, Patch, Polygon, Rectangle
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike, NDArray

from rankedpatrol_env.gridworld.rules import GridScene, Rules

INCHES, DPI = (8.0, 4.8), 100  # 800 × 480 pixels: video codecs want multiples of 16.
GROUND, IMPASSABLE, SNARE, UNIFORM = "#EEF2DF", "#55595C", "#D7191C", "#2F4F2F"
GROUP_COLOURS = (
    "#7B3294", "#0072B2", "#009E73", "#B8860B", "#CC79A7",
    "#56B4E9", "#8C564B", "#7F7F7F", "#222222",
)  # fmt: skip
VALUE_COLOURS = LinearSegmentedColormap.from_list("values", ["#FFFBE0", "#A8DDC5", "#3F9FDF"])

# Each symbol is drawn for a cell of side 1 that is centred on (0, 0), with y downwards.


def _paw(group: int) -> list[Patch]:
    colour = GROUP_COLOURS[group - 1]
    toes = (-0.2, -0.06), (-0.08, -0.2), (0.08, -0.2), (0.2, -0.06)
    pad = Ellipse((0, 0.1), 0.32, 0.26, color=colour)
    return [pad, *(Circle(toe, 0.065, color=colour) for toe in toes)]


def _snare() -> list[Patch]:
    wire: dict[str, Any] = {"fill": False, "edgecolor": SNARE, "linewidth": 2.5}
    tether = Polygon([(0.33, 0.1), (0.3, 0.3), (0.16, 0.41), (0.4, 0.41)], closed=False, **wire)
    peg = Polygon([(0.36, 0.24), (0.46, 0.24), (0.41, 0.5)], color=SNARE)
    return [Circle((0, -0.02), 0.35, **wire), tether, peg]


def _post() -> list[Patch]:
    roof = Polygon([(-0.34, -0.04), (0, -0.32), (0.34, -0.04)], color="#8C6D46")
    return [Rectangle((-0.24, -0.04), 0.48, 0.34, color="#C9AE85"), roof]


def _ranger() -> list[Patch]:
    outline: dict[str, Any] = {"edgecolor": "white", "linewidth": 1}
    body = [(-0.22, 0.42), (-0.16, 0.02), (0.16, 0.02), (0.22, 0.42)]
    hat = [(-0.27, -0.18), (-0.12, -0.25), (-0.08, -0.4), (0.08, -0.4), (0.12, -0.25)]
    return [
        Polygon(body, facecolor=UNIFORM, **outline),
        Circle((0, -0.1), 0.14, facecolor="#A9744F", **outline),
        Polygon([*hat, (0.27, -0.18)], facecolor=UNIFORM, **outline),
    ]


def _place(axes: Axes, symbol: list[Patch], row: float, column: float, size: float = 1) -> None:
    for patch in symbol:
        patch.set_transform(Affine2D().scale(size).translate(column, row) + axes.transData)
        axes.add_patch(patch)


def _draw_cells(axes: Axes, rules: Rules, values: ArrayLike, colours: Any) -> Any:
    """Colour the open cells by their values, and the others as impassable. Returns the mesh."""
    n_rows, n_columns = len(rules.desc), len(rules.desc[0])
    table = np.full((n_rows, n_columns), np.nan)  # Matplotlib leaves NaN blank.
    table[tuple(np.transpose(rules.cells))] = values
    edges = np.arange(n_columns + 1) - 0.5, np.arange(n_rows + 1) - 0.5
    mesh = axes.pcolormesh(*edges, table, cmap=colours, edgecolors="0.75", linewidth=0.5)
    axes.set(facecolor=IMPASSABLE, aspect="equal", xticks=[], yticks=[], ylim=(n_rows - 0.5, -0.5))
    axes.grid(False)
    return mesh


def _label(axes: Axes, rules: Rules, cell: int, text: str, colour: str) -> None:
    """A letter or a digit in the cell's top left corner."""
    row, column = rules.cells[cell]
    size = float(np.clip(56 / max(len(rules.desc), len(rules.desc[0])), 3, 10))
    box = {"boxstyle": "square,pad=0.15", "facecolor": colour, "linewidth": 0}
    style: dict[str, Any] = {"color": "white", "size": size, "weight": "bold", "bbox": box}
    axes.text(column - 0.45, row - 0.44, text, ha="left", va="top", **style)


def _label_sites(axes: Axes, rules: Rules) -> None:
    _label(axes, rules, rules.post, "H", "#8C6D46")
    for cell, group in zip(rules.sites, rules.groups, strict=True):
        _label(axes, rules, cell, str(group), GROUP_COLOURS[group - 1])


class GridPicture:
    """Draws the map once, and only the ranger and the snares for each frame."""

    def __init__(self, rules: Rules) -> None:
        figure = Figure(INCHES, DPI, facecolor="white")
        self._canvas: Any = FigureCanvasAgg(figure)
        self._axes = axes = figure.add_axes((0.02, 0.03, 0.52, 0.86))
        _draw_cells(axes, rules, 0, ListedColormap([GROUND]))
        _place(axes, _post(), *rules.cells[rules.post])
        for cell, group in zip(rules.sites, rules.groups, strict=True):
            _place(axes, _paw(group), *rules.cells[cell])
        _label_sites(axes, rules)
        _draw_key(figure.add_axes((0.56, 0.03, 0.43, 0.86)), rules)
        self._headline = figure.text(0.02, 0.93, "", fontsize=13)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def frame(self, scene: GridScene) -> NDArray[np.uint8]:
        rules = scene.rules
        self._canvas.restore_region(self._background)
        symbols = [(_snare(), rules.sites[site]) for site in scene.snared_sites]
        for symbol, cell in [*symbols, (_ranger(), scene.cell)]:
            _place(self._axes, symbol, *rules.cells[cell])
            for patch in symbol:
                self._axes.draw_artist(patch)
                patch.remove()
        self._headline.set_text(scene.headline())
        self._canvas.figure.draw_artist(self._headline)
        return np.array(self._canvas.buffer_rgba())[:, :, :3].copy()


def _draw_key(axes: Axes, rules: Rules) -> None:
    entries = [(_ranger(), "Ranger"), (_post(), "Post"), (_snare(), "Snare")]
    for group, risk in enumerate(rules.risks, 1):
        weight = rules.weights[rules.groups == group][0]
        name = "Group 1, the most vulnerable" if group == 1 else f"Group {group}"
        entries.append((_paw(group), f"{name}\nrisk {risk:g}, weight Γ = {weight:.2f}"))
    n_rows = max(len(entries), 8)
    for row, (symbol, text) in enumerate(entries):
        _place(axes, symbol, row, 0, size=0.85)
        axes.text(0.65, row, text, va="center", size=min(10.5, 100 / n_rows))
    axes.set(xlim=(-0.5, 0.8 * n_rows), ylim=(n_rows - 0.5, -0.5), aspect="equal", anchor="NW")
    axes.set_axis_off()


def draw_policy(
    rules: Rules,
    chances: NDArray[np.float64],
    snares: list[int],
    values: NDArray[np.float64],
    value_name: str,
    axes: Axes | None,
) -> Axes:
    """A move is an arrow and "stay" is a dot. The area of each follows its probability."""
    states = [rules.encode(cell, snares) for cell in range(len(rules.cells))]
    if axes is None:
        from matplotlib import pyplot as plt

        _, axes = plt.subplots(figsize=(5.4, 4.4), layout="constrained")
    mesh = _draw_cells(axes, rules, values[states], VALUE_COLOURS)
    axes.figure.colorbar(mesh, ax=axes, label=value_name, shrink=0.8)
    for site in snares:
        _place(axes, _snare(), *rules.cells[rules.sites[site]])
    ink: dict[str, Any] = {"facecolor": "black", "edgecolor": "white", "linewidth": 0.6}
    for place, state in zip(rules.cells, states, strict=True):
        for (down, right), chance in zip(rules.directions, chances[state], strict=True):
            if chance < 0.01:
                continue
            if down == right == 0:
                _place(axes, [Circle((0, 0), 0.12, **ink)], *place, size=chance**0.5)
            else:
                tail = -0.2 * chance  # An unlikely move's arrow starts at the centre.
                arrow = FancyArrow(
                    tail * right, tail * down, 0.5 * right, 0.5 * down, width=0.08,
                    length_includes_head=True, head_width=0.26, head_length=0.22, **ink,
                )  # fmt: skip
                _place(axes, [arrow], *place, size=chance**0.5)
    _label_sites(axes, rules)
    return axes
