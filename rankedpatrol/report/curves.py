"""Figures of how agents do round by round."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rankedpatrol.experiments.collation import BAND_COLUMNS, ScenarioView, name_across
from rankedpatrol.report import style
from rankedpatrol_env.rendering.maps import plain_text


def draw_curves(
    axes: Axes, view: ScenarioView, measure: str, styles: style.Styles, smooth: float = 0
) -> None:
    """Each agent's mean over seeds, in a 95% band. `smooth` is a moving average's half-life."""
    column = BAND_COLUMNS.index(measure)
    for k, (agent, band) in enumerate(view.bands.items()):
        mean, half = band.mean[:, column], band.half_width()[:, column]
        if smooth:
            mean, half = (pd.Series(y).ewm(halflife=smooth).mean().to_numpy() for y in (mean, half))
        line, gap = styles[agent], max(1, len(mean) // 5)
        axes.fill_between(
            view.rounds, mean - half, mean + half, color=line["color"], alpha=0.13, lw=0
        )
        start = gap * k // len(view.bands)
        axes.plot(view.rounds, mean, lw=1.4, markersize=4, markevery=(start, gap), **line)
    name = style.AXIS_NAMES[measure]
    style.tidy(axes, xlabel="Round", ylabel=f"{name}, smoothed" if smooth else name)
    axes.set_title(style.title(view.name, view.lam), fontsize=10)


@plain_text()
def learning_curves(views: Sequence[ScenarioView], agents: Sequence[str]) -> Figure:
    """The objective of each round and the regret so far, with a row for each scenario."""
    figure, styles = style.figure(8, 3 * len(views) + 0.9), style.styles(agents)
    for row, view in zip(figure.subplots(len(views), 2, squeeze=False), views, strict=True):
        draw_curves(row[0], view, "objective", styles, smooth=len(view.rounds) // 200)
        draw_curves(row[1], view, "total_regret", styles)
    style.add_legend(figure, legend_names(views), styles, any(view.simulated for view in views))
    return figure


def legend_names(views: Sequence[ScenarioView]) -> dict[str, str]:
    return {agent: name_across(views, agent) for view in views for agent in view.bands}
