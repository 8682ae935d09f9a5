"""What a plan says beside its patrol."""

import contextlib

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, Problem, objective, solve
from rankedpatrol_env.arrays import Bools, Floats, Ints

OTHER_LAMS = (0.0, 0.25, 0.5, 0.75, 1.0)
HOT_SPOTS = 10


def table(
    park: Park, problem: Problem, levels: Ints, mean: Floats, sd: Floats, log: PatrolLog
) -> pd.DataFrame:
    planned = np.arange(len(levels)), levels
    visited, found = log.location, log.location[log.found]
    return pd.DataFrame(
        {
            "location": problem.locations,
            "effort": problem.effort_levels[levels],
            "chance": mean[planned].round(4),
            "chance_sd": sd[planned].round(4),
            "weight": problem.weights.round(4),
            "chance_at_full_effort": mean[:, -1].round(4),
            "chance_at_full_effort_sd": sd[:, -1].round(4),
            **_coordinates(park),
            "past_visits": np.bincount(visited, minlength=len(levels)),
            "past_finds": np.bincount(found, minlength=len(levels)),
        }
    )


def _coordinates(park: Park) -> dict[str, Floats]:
    if park.coordinates is None:
        return {}
    titles = ("longitude", "latitude") if park.coordinate_unit == "degrees" else ("x", "y")
    columns = dict(zip(titles, park.coordinates.T.round(7), strict=True))
    if park.crs is not None:
        with contextlib.suppress(ImportError):  # Without the extra `gis`, x and y must do.
            degrees = projections.transformed(park.coordinates, park.crs, projections.DEGREES)
            columns["longitude"], columns["latitude"] = degrees.T.round(7)
    return columns


def gains(park: Park, mean: Floats, first: Ints, lifted: Ints) -> pd.DataFrame:
    shares = np.vstack([park.density, np.ones(park.n_locations)])
    before, after = (shares @ mean[np.arange(len(first)), levels] for levels in (first, lifted))
    return pd.DataFrame(
        {"group": [*park.groups, "(snares found)"], "before": before, "after": after}
    )


def hot_spots(plan: pd.DataFrame, is_open: Bools, uses_curves: bool) -> pd.DataFrame:
    """The riskiest with no effort, among the top twentieth. Before any find, none is known."""
    risk = plan["chance_at_full_effort"]
    hot = plan[(risk > risk.mean()) & (uses_curves or plan["past_finds"].any())]
    hot = hot.nlargest(max(HOT_SPOTS, len(plan) // 20), "chance_at_full_effort")
    hot = hot.query("effort == 0").head(HOT_SPOTS)
    why = np.select(
        [~is_open[hot.index], hot["weight"] <= 0],
        [
            "closed",
            "it holds mostly lower-ranked groups; a higher --lam counts its snares for more",
        ],
        "the budget does more for the ranked groups elsewhere; try a higher --lam or --budget",
    )
    kept = ["location", "chance_at_full_effort", "past_visits", "past_finds"]
    return pd.DataFrame(hot[kept].assign(why=why).reset_index(drop=True))


def trade_offs(problem: Problem, mean: Floats) -> pd.DataFrame:
    rows = []
    for lam in sorted({*OTHER_LAMS, problem.lam}):
        values = objective.weights(lam, problem.priority_weights)[:, None] * mean
        levels = solve(values, problem.effort_levels, problem.budget)
        chances = mean[np.arange(len(levels)), levels]
        priority = objective.priority(problem.priority_weights, chances)
        rows.append([lam, chances.sum(), priority, *objective.benefit(problem.density, chances)])
    benefits = (f"benefit_{group}" for group in problem.groups)
    return pd.DataFrame(rows, columns=["lam", "expected_snares", "priority", *benefits])


def remarks(
    park: Park, problem: Problem, levels: Ints, n_rounds: int, uses_curves: bool, lifted: bool
) -> list[str]:
    notes = []
    if uses_curves:
        kind = "simulated curves" if park.simulated else "curves"
        notes.append(f"The plan and its chances come from the park's {kind}, not from the log.")
    else:
        if n_rounds == 0:
            notes.append(
                "This is the first round: with no patrols yet, the chances are only a prior guess."
            )
        if park.simulated:
            notes.append("This park's risk is simulated. The plan does not use it.")
        elif park.detection is not None:
            notes.append(
                f"The plan learns from the log alone. {option('agent', 'optimal')} uses the "
                "park's curves."
            )
    if len(park.groups) == 1:
        notes.append(
            "With one group there is no ranking to follow, so every location has the same weight, "
            "wherever the animals live. To favour their ground, rank a second group below them."
        )
    spare = problem.budget - problem.effort_levels[levels].sum()
    if spare >= np.diff(problem.effort_levels).max() * (1 - 1e-9):
        notes.append(
            f"{spare:g} of the budget is left. No location gets more than the greatest level, "
            f"{problem.effort_levels[-1]:g}, and none goes to a closed one"
            + ("." if lifted else " or, without the lift, where the weight is negative.")
        )
    return notes
