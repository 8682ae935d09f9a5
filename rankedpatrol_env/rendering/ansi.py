"""A frame as text."""

import numpy as np

from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.scene import Scene
from rankedpatrol_env.support.text import label

WIDTH = 100
MAX_SIDE = 50
MAX_GROUPS = 8
SHADES = ".123456789H"  # Ninths of the greatest value, and then a post.


def text_frame(scene: Scene) -> str:
    """Maps of the patrol and of each group, side by side as far as they fit."""
    problem = scene.problem
    layout = Layout.of(problem)
    shrink = max(1.0, float(np.ptp(layout.centres, axis=0).max()) / (MAX_SIDE - 1))
    cells = np.rint((layout.centres - layout.centres.min(axis=0)) / shrink).astype(np.int64)
    effort = scene.effort / problem.effort_levels[-1]
    patrol = _panel("patrol", cells, effort, scene.snares, scene.posts)
    panels = [patrol] + [
        _panel(name, cells, row / row.max(), np.zeros_like(scene.snares))
        for name, row in zip(problem.groups[:MAX_GROUPS], problem.density, strict=False)
    ]
    if scene.hidden:
        name, values, top = scene.hidden
        shares = np.clip(values / (top or 1), 0, 1)
        panels.insert(1, _panel(f"hidden {name}", cells, shares, np.zeros_like(scene.snares)))
    width = max(len(line) for panel in panels for line in panel)
    across = max(1, WIDTH // (width + 2))
    lines = [scene.headline()]
    for first in range(0, len(panels), across):
        rows = zip(*panels[first : first + across], strict=True)
        lines += ["", *("  ".join(part.ljust(width) for part in row).rstrip() for row in rows)]
    notes = ["1 to 9: effort or density, in ninths of the greatest. *: snare found."]
    if scene.posts:
        notes.append("H: a post. The cells with effort are its walks.")
    if scene.hidden:
        notes.append(f"No agent sees the hidden {label(scene.hidden[0])}.")
    if problem.n_groups > MAX_GROUPS:
        notes.append(f"The first {MAX_GROUPS} of {problem.n_groups} groups are shown.")
    if len(np.unique(cells, axis=0)) < len(cells):
        notes.append("Locations that share a cell show their greatest value.")
    return "\n".join([*lines, "", *filter(None, [*notes, layout.note, scene.caveat()])]) + "\n"


def _panel(
    title: str, cells: Ints, shares: Floats, snares: Bools, posts: tuple[int, ...] = ()
) -> list[str]:
    """A title and a map, north at the top, with two characters for a cell."""
    x, y = cells.T
    shade, found = np.full((2, y.max() + 1, x.max() + 1), -1)
    np.maximum.at(shade, (y, x), np.ceil(9 * shares - 1e-9).astype(np.int64))
    np.maximum.at(found, (y, x), snares.astype(np.int64))
    shade[y[list(posts)], x[list(posts)]] = SHADES.index("H")
    rows = [
        "".join(
            (SHADES[s] if s >= 0 else " ") + ("*" if f > 0 else " ")
            for s, f in zip(shades, finds, strict=True)
        )
        for shades, finds in zip(shade[::-1], found[::-1], strict=True)
    ]
    return [label(title, max(16, len(rows[0]))), *rows]
