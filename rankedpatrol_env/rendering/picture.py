"""A frame as pixels."""

import functools
import math
import sys
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from rankedpatrol_env.problem import Problem
from rankedpatrol_env.rendering import maps
from rankedpatrol_env.rendering.layout import Layout
from rankedpatrol_env.rendering.lettering import Lettering, drawn
from rankedpatrol_env.rendering.scene import Scene
from rankedpatrol_env.support.text import label

INCHES, DPI = (9.6, 5.6), 100  # 960 × 560 pixels: video codecs want multiples of 16.
MAX_GROUPS = 12
MAX_GROUPS_BENEATH = 5  # Beneath a map of a world's hidden state.


@functools.cache
def _say_once(note: str) -> None:
    print(f"rankedpatrol: {note}", file=sys.stderr)


class Picture:
    """Draws what stays the same once for each park, and only the patrol for each frame."""

    def __init__(self) -> None:
        self._problem: Problem | None = None

    def frame(self, scene: Scene) -> NDArray[np.uint8]:
        with maps.plain_text():
            if scene.problem is not self._problem:
                hidden = scene.hidden[:1] if scene.hidden else ()
                lettering = Lettering([*scene.problem.groups[:MAX_GROUPS], *hidden])
                with lettering.in_use():
                    self._draw_background(scene)
                for note in lettering.notes:
                    _say_once(note)
            self._canvas.restore_region(self._background)
            self._effort.set_array(scene.effort)
            self._snares.set_offsets(self._layout.centres[scene.snares])
            self._headline.set_text(scene.headline())
            if scene.routes is not None:
                closed = np.hstack([scene.routes[:, -1:], scene.routes])  # From the post.
                points = self._layout.centres[closed]
                maps.show_walks(self._walks, [*map(list, np.split(points, len(scene.posts)))])
            if scene.hidden:
                self._hidden.set_array(scene.hidden[1])
            for artist in self._moving:
                self._canvas.figure.draw_artist(artist)
        return np.array(self._canvas.buffer_rgba())[:, :, :3].copy()

    def _draw_background(self, scene: Scene) -> None:
        problem = self._problem = scene.problem
        layout = self._layout = Layout.of(problem)
        figure = Figure(INCHES, DPI, facecolor="white")
        self._canvas: Any = FigureCanvasAgg(figure)

        axes = figure.add_axes((0.02, 0.08, 0.46, 0.78))
        top = float(problem.effort_levels[-1])
        self._effort = maps.draw_map(
            axes, layout, scene.effort, "Effort, and snares found (●)", maps.EFFORT_COLOURS, top
        )
        figure.colorbar(self._effort, cax=figure.add_axes((0.49, 0.2, 0.012, 0.54)))
        cell = 0.78 * INCHES[1] * 72 / layout.across  # In points.
        size = float(np.clip(0.6 * cell, 3, 18))
        self._snares = axes.scatter(
            [], [], s=size**2, c="#E69F00", edgecolors="black", linewidths=size / 14
        )

        self._moving: list[Any] = [self._effort, self._snares]
        if scene.posts:
            self._walks, triangles = maps.draw_posts(axes, layout.centres[list(scene.posts)])
            self._moving[1:1] = self._walks, triangles
        if scene.hidden:  # It changes, so it is drawn large, above the groups.
            name, values, top = scene.hidden
            panel, title = figure.add_axes((0.57, 0.4, 0.41, 0.46)), f"hidden {drawn(name)}"
            self._hidden = maps.draw_map(panel, layout, values, title, maps.RISK_COLOURS, top)
            self._moving.append(self._hidden)
            shown = columns = min(problem.n_groups, MAX_GROUPS_BENEATH)
        else:
            shown = min(problem.n_groups, MAX_GROUPS)
            columns = 1 if shown == 1 else 2 if shown <= 6 else 3
        box = {"left": 0.57, "right": 0.98, "bottom": 0.08, "top": 0.3 if scene.hidden else 0.86}
        panels = figure.add_gridspec(math.ceil(shown / columns), columns, **box)
        panels.update(wspace=0.08, hspace=0.28)
        for g in range(shown):
            title = label(f"{g + 1}. {drawn(problem.groups[g])}", 44 // columns)
            panel = figure.add_subplot(panels[g])
            maps.draw_map(panel, layout, problem.density[g], title, maps.DENSITY_COLOURS)

        hidden = "Red: hidden from agents." if scene.hidden else ""
        walks = "▲: a post, with its walks in its colour." if scene.posts else ""
        notes = [walks, "Green: density.", hidden, layout.note, scene.caveat()]
        if shown < problem.n_groups:
            notes.append(f"First {shown} of {problem.n_groups} groups.")
        figure.text(0.02, 0.025, " ".join(filter(None, notes)), fontsize=9, color="0.3")
        self._headline = figure.text(0.02, 0.94, "", fontsize=13)
        self._moving.append(self._headline)
        for artist in self._moving:
            artist.set_animated(True)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)
