"""The paper's Figure 2, with a row for each park family."""

import pandas as pd
from matplotlib.figure import Figure

from rankedpatrol.experiments.collation import ScenarioView
from rankedpatrol.report import style
from rankedpatrol.report.curves import draw_curves, legend_names
from rankedpatrol.report.trade_offs import draw_frontier
from rankedpatrol_env.rendering.maps import plain_text

PANELS = ((0.3, "objective"), (0.8, "objective"), (0.8, "expected_snares"), (0.8, "priority"))
HALF_LIFE = 5  # Rounds. The paper smooths its curves too.


@plain_text()
def figure_2(views: list[ScenarioView], summary: pd.DataFrame) -> Figure:
    families = list(dict.fromkeys(view.name for view in views))
    names = legend_names(views)
    figure, styles = style.figure(15, 3.1 * len(families) + 0.7), style.styles(names)
    for row, family in zip(figure.subplots(len(families), 5, squeeze=False), families, strict=True):
        by_lam = {view.lam: view for view in views if view.name == family}
        for axes, (lam, measure) in zip(row, PANELS, strict=False):
            draw_curves(axes, by_lam[lam], measure, styles, HALF_LIFE)
        draw_frontier(row[-1], list(by_lam.values()), summary, styles)
    style.add_legend(figure, names, styles, simulated=True)
    return figure
