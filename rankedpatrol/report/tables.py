"""Results as tables of text, the same for the terminal, the page and a notebook."""

import math
from typing import Any

import pandas as pd

from rankedpatrol.experiments.collation import ScenarioView
from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.report.templating import Table


def _estimate(row: Any, measure: str, digits: int, sign: str = "") -> str:
    def shown(value: float) -> str:
        return f"{round(value, digits) + 0.0:{sign}.{digits}f}"

    value, low, high = (row[measure + end] for end in ("", "_low", "_high"))
    if math.isnan(value):
        return "n/a"
    return shown(value) if math.isnan(low) else f"{shown(value)}\n[{shown(low)}, {shown(high)}]"


def _time(seconds: float) -> str:
    return f"{seconds * 1e3:.1f} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.0f} µs"


def leaderboard(results: Outcome) -> Table:
    rows = [
        [
            row["agent"],
            _estimate(row, "score", 3),
            _time(row["seconds_per_round"]),
            row["tuned"],
            row["sees"],
        ]
        for row in results.leaderboard.to_dict("records")
    ]
    title = "Leaderboard: interquartile mean of the score (Random 0, Optimal 1)"
    return Table(title, ["agent", "score", "time a round", "tuned", "learns from"], rows, (0, 3, 4))


def scenario_tables(view: ScenarioView, summary: pd.DataFrame) -> list[Table]:
    """How well each agent did, how it compares, and who gained."""
    rows = sorted(view.rows_of(summary).to_dict("records"), key=lambda row: row["regret"])
    groups = view.park.groups
    return [
        Table(
            f"{view.title}: total regret, and means over the rounds",
            ["agent", "objective", "regret", "snares", "priority"],
            [
                [
                    row["agent"],
                    _estimate(row, "objective", 2),
                    _estimate(row, "regret", 1),
                    _estimate(row, "expected_snares", 2),
                    _estimate(row, "priority", 2),
                ]
                for row in rows
            ],
        ),
        Table(
            f"{view.title}: paired by seed",
            ["agent", "mean score", "regret minus ranked-cucb's", "Kendall tau", "projected"],
            [
                [
                    row["agent"],
                    _estimate(row, "score", 2),
                    _estimate(row, "regret_vs_ranked_cucb", 1, "+"),
                    _estimate(row, "kendall_tau", 2),
                    f"{row['projected']:.1%}",
                ]
                for row in rows
            ],
        ),
        Table(
            f"{view.title}: benefit for each group, most vulnerable first",
            ["agent", *groups],
            [[row["agent"], *(_estimate(row, f"benefit_{g}", 3) for g in groups)] for row in rows],
        ),
    ]


def differences(results: Outcome, against: str) -> Table:
    rows = [
        [
            row["agent"],
            row["scenario"] if math.isnan(row["lam"]) else f"{row['scenario']}, λ = {row['lam']:g}",
            _estimate(row, "score", 3, "+"),
            _estimate(row, "regret", 1, "+"),
            _estimate(row, "objective", 3, "+"),
        ]
        for row in results.differences(against).to_dict("records")
    ]
    title = f"Each agent's mean minus that of {against}, paired by seed"
    return Table(title, ["agent", "scenario", "score", "regret", "objective"], rows, (0, 1))
