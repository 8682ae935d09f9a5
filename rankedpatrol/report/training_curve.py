"""The learning curve of a policy in training."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from rankedpatrol.report import style
from rankedpatrol_env.rendering.lettering import drawn
from rankedpatrol_env.rendering.maps import plain_text

SMOOTHING = 5  # Updates.


def smoothed(curve: pd.DataFrame) -> "pd.Series[float]":
    return curve["regret"].rolling(SMOOTHING, min_periods=1).mean()


def steps_to_match(curve: pd.DataFrame, regret: float) -> int | None:
    """The first step at which the smoothed regret of a round is down to `regret`."""
    reached = curve["steps"][smoothed(curve) <= regret]
    return int(reached.iloc[0]) if len(reached) else None


@plain_text()
def training_curve(
    curve: pd.DataFrame, title: str, levels: dict[str, tuple[str, float]], simulated: bool
) -> Figure:
    """`levels` holds other agents, each with its caption and its regret in a round."""
    figure, styles = style.figure(7, 4.2), style.styles(["ppo", *levels])
    styles = {agent: line | {"marker": ""} for agent, line in styles.items()}
    styles["ppo"]["linestyle"] = "-"
    axes = figure.subplots()
    axes.plot(curve["steps"], smoothed(curve), **styles["ppo"])
    for agent, (_, regret) in levels.items():
        axes.axhline(regret, lw=1.2, **styles[agent])
    if "ranked-cucb" in levels and (steps := steps_to_match(curve, levels["ranked-cucb"][1])):
        point = steps, levels["ranked-cucb"][1]
        axes.plot(*point, "o", color=styles["ppo"]["color"])
        axes.annotate(f"{steps:,} rounds", point, (6, 6), textcoords="offset points")
    style.tidy(axes, xlabel="Rounds of training" if levels else "Steps", ylabel="Regret of a round")
    if levels:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_title(drawn(title, 70), fontsize=10)
    names = {"ppo": "PPO in training"} | {agent: caption for agent, (caption, _) in levels.items()}
    style.add_legend(figure, names, styles, simulated)
    return figure
