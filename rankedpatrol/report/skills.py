"""The chart of each agent's strengths and gaps. It is narrow, so that it reads on a phone."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.experiments.references import LEARNING_SCORE
from rankedpatrol.experiments.statistics import with_ends
from rankedpatrol.report import style, tables
from rankedpatrol_env.rendering.lettering import drawn
from rankedpatrol_env.rendering.maps import plain_text

WIDTH, INCHES_A_UNIT = 6.0, 0.42  # The heights below are in units of the score.
LOWEST, HIGHEST = -0.5, 1.1  # A longer bar is cut short. Its numbers stand beneath it.
KEY, HEADING, ROW = 1.6, 0.7, 3.4
HEADING_EVERY = 4  # Rows, so that a screen always shows the scenarios' names.
ABOVE, BELOW, UNCLEAR = "#56A4DC", "#E8853D", "#BBBBBB"


@plain_text()
def chart(results: Outcome) -> Figure:
    """A row for each agent, with a bar for each scenario. Agents with stored runs come last."""
    board = sorted(results.leaderboard.to_dict("records"), key=lambda row: row["stored"])
    views, cells, top = results.data.views, tables.by_agent(results), -KEY
    height = KEY + HEADING * math.ceil(len(board) / HEADING_EVERY) + ROW * len(board)
    figure = style.PlainFigure((WIDTH, INCHES_A_UNIT * height), facecolor="white")
    axes = figure.add_axes((0.01, 0, 0.98, 1), xlim=(-0.5, len(views) - 0.5), ylim=(-height, 0))
    axes.set_axis_off()
    key = (
        "Learning scores, with 95% Student intervals. The dotted line is 1.\n"
        f"Blue is clearly above 0, and orange clearly below. Bars stop at {LOWEST}.\n"
        + "*: stored runs. " * any(row["stored"] for row in board)
        + style.SIMULATED * (results.data.risk == "simulated")
    )
    axes.text(-0.45, -0.15, key, size=10.5, color="0.25", va="top")
    for k, row in enumerate(board):
        if k % HEADING_EVERY == 0:
            for x, view in enumerate(views):
                axes.text(
                    x, top - 0.5, drawn(view.name, 12), ha="center", size=10.5, style="italic"
                )
            top -= HEADING
        if k % 2 == 0:
            axes.axhspan(top - ROW, top, color="0.96", lw=0)
        name = drawn(row["agent"], 30) + "*" * row["stored"]
        axes.text(-0.45, top - 0.55, name, size=12, weight="bold")
        mean = "mean " + tables.plus_or_minus(row).replace("\n", " ")
        axes.text(len(views) - 0.55, top - 0.55, mean, size=12, ha="right")
        _draw_bars(axes, top - 0.7 - HIGHEST, cells[row["agent"]])
        top -= ROW
    return figure


def _draw_bars(axes: Axes, zero: float, cells: list[Any]) -> None:
    """`cells` holds each scenario's estimate, and `zero` is the height of their axis."""
    estimates = np.array([[cell[end] for end in with_ends([LEARNING_SCORE])] for cell in cells])
    x, (mean, low, high) = np.arange(len(cells)), estimates.clip(LOWEST, HIGHEST).T
    colours = np.select([low > 0, high < 0], [ABOVE, BELOW], UNCLEAR)
    axes.vlines(x, zero, zero + mean, colours.tolist(), lw=26, capstyle="butt")
    axes.vlines(x, zero + low, zero + high, "black", lw=2)
    axes.hlines(zero, -0.45, x[-1] + 0.45, "0.4", lw=0.7)
    axes.hlines(zero + 1, -0.45, x[-1] + 0.45, "0.4", "dotted", lw=0.7)
    for place, cell in enumerate(cells):
        value, _, interval = tables.plus_or_minus(cell).replace("-", "−").partition("\n")
        axes.text(place, zero + LOWEST - 0.5, value, ha="center", size=12)
        axes.text(place, zero + LOWEST - 0.92, interval, ha="center", size=10, color="0.35")
