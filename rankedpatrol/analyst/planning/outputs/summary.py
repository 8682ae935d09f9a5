"""A plan as tables of text, the same for the terminal and for the page."""

import math

from rankedpatrol.analyst.planning.backtest import Estimate
from rankedpatrol.analyst.planning.comparison import Comparison
from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol.report.templating import Table

MAX_LISTED = 30


def _digits(plan: Plan) -> int:
    """Finds are often rare."""
    return 2 if plan.table["chance"][plan.table["effort"] > 0].median() >= 0.1 else 3


def _estimate(chance: float, sd: float, digits: int) -> str:
    """A chance from the park's own curves has no standard deviation."""
    return f"{chance:.{digits}f}" if math.isnan(sd) else f"{chance:.{digits}f} ± {sd:.{digits}f}"


def _with_interval(estimate: Estimate, style: str) -> str:
    if math.isnan(estimate.low):
        return f"{estimate.value:{style}}"
    return f"{estimate:{style}}".replace(" [", "\n[")


def comparison(compared: Comparison) -> Table:
    rows = []
    benefits = ((f"Benefit of {group}", row) for group, row in compared.benefit.items())
    for name, row in [("Finds", compared.finds), *benefits]:
        styles = row.style, row.style, f"+z{row.style}"
        rows.append([name, *map(_with_interval, row, styles)])
    intervals = "" if math.isnan(compared.finds.gain.low) else ", with 95% intervals"
    title = f"The plan beside the usual patrol at the same budget{intervals}"
    return Table(title, ["expected", "plan", "usual patrol", "difference"], rows)


def comparison_key(plan: Plan) -> str:
    """What the comparison's words mean."""
    if plan.comparison is None:
        return ""
    travel = "The plan spends nothing on travel, which flatters it."
    if plan.routes is not None:
        travel = "Both include their travel."
    key = (
        "The usual patrol goes where the log's patrols went. This budget is "
        f"{plan.comparison.rounds:,.2f} times the effort of their mean round. {travel} "
        "A group's benefit is the chance of a find where one of its animals lives."
    )
    if math.isnan(plan.comparison.finds.gain.low):
        return f"{key} Both patrols are judged on the park's curves."
    return (
        f"{key} Both patrols are judged on FieldPatrol's estimates. The intervals cover the doubt "
        "about the snares, but not about the survey, nor the luck of one round."
    )


def patrol(plan: Plan) -> Table:
    table, d = (
        plan.table.query("effort > 0").sort_values("effort", ascending=False, kind="stable"),
        _digits(plan),
    )
    rows = [
        [name, f"{effort:g}", _estimate(chance, sd, d), f"{weight:.2f}"]
        for name, effort, chance, sd, weight, *_ in table.head(MAX_LISTED).to_numpy()
    ]
    used = table["effort"].sum()
    title = f"Next patrol: effort {used:g} of {plan.budget:g}, at {len(table)} locations"
    cut = f" (the first {MAX_LISTED})" if len(table) > MAX_LISTED else ""
    return Table(title + cut, ["location", "effort", "chance of a find", "weight"], rows)


def walks(plan: Plan) -> list[Table]:
    if plan.routes is None:
        return []
    rows = [
        [
            str(post),
            str(own["walk"].max()),
            f"{own['travel_km'].sum():,.1f}",
            f"{own['search_km'].sum():,.1f}",
            f"{own['location'].nunique():,}",
        ]
        for post, own in plan.routes.groupby("post", sort=False)
    ]
    header = ["post", "walks", "route km", "search km", "cells"]
    return [Table("Walks from each post", header, rows)]


def reach(plan: Plan) -> str:
    """What no walk can get to."""
    if plan.beyond_reach is None:
        return ""
    share = f"{plan.beyond_reach:.0%}" if plan.beyond_reach >= 0.01 else f"{plan.beyond_reach:.1%}"
    closed = ", or in closed cells" if plan.closed else ""
    return (
        f"{share} of the risk lies beyond the reach of every post{closed}. Risk is the chance of a "
        "find at full effort, added up over the cells."
    )


def benefits(plan: Plan) -> Table:
    title = (
        f"Expected benefit at λ = {plan.lam:g}: the chance of a find where one of the animals lives"
    )
    d = _digits(plan) + 1
    if plan.lift is None:
        return Table(
            title, ["group", "benefit"], [[g, f"{b:.{d}f}"] for g, b in plan.benefit.items()]
        )
    rows = [
        [
            name,
            f"{after:.{d}f}",
            f"{before:.{d}f}",
            f"{round(after / before - 1, 3) + 0:+.1%}" if before else "",
        ]
        for name, before, after in plan.lift.to_numpy()
    ]
    return Table(title, ["group", "benefit", "before the lift", "gained by the lift"], rows)


def trade_offs(plan: Plan) -> Table:
    d = _digits(plan) + 1
    rows = [
        [f"{lam:g}", f"{snares:.2f}", f"{priority:.2f}", *(f"{b:.{d}f}" for b in rest)]
        for lam, snares, priority, *rest in plan.trade_offs.to_numpy()
    ]
    title = "What λ trades: the paper's best patrol on today's estimates, with no exploring or lift"
    if plan.routes is not None:
        title = "What λ trades: the best walks found on today's estimates, with no exploring"
    return Table(title, ["λ", "snares", "priority", *plan.park.groups], rows)


def hot_spots(plan: Plan) -> list[Table]:
    d = _digits(plan)
    rows = [
        [name, f"{chance:.{d}f}", f"{finds} in {visits}", why]
        for name, chance, visits, finds, why in plan.hot_spots.to_numpy()
    ]
    header = ["location", "chance at full effort", "past finds", "why"]
    return [Table("Snare hot spots that get no effort", header, rows, (0, 3))] if rows else []


def backtest(plan: Plan) -> list[Table]:
    test = plan.backtest
    if test.auc is None or test.log_score is None:
        return []
    scores = [
        [name, *(_with_interval(part, style) for part in score)]
        for name, score, style in (("AUC", test.auc, ".2f"), ("Log score", test.log_score, ".3f"))
    ]
    bands = [
        [name, f"{predicted:.0f}", _with_interval(seen, ".0f")]
        for name, predicted, seen in test.bands
    ]
    return [
        Table(
            "Backtest: higher is better, with 95% intervals",
            ["measure", "estimates", "effort alone", "gain"],
            scores,
        ),
        Table(
            "Finds, by how likely each visit was thought to be",
            ["visits", "predicted", "observed"],
            bands,
        ),
    ]
