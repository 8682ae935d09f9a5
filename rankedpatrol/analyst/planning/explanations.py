"""What a plan says beside its patrol."""

import contextlib

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.planning.chances import Chances
from rankedpatrol.analyst.planning.spending import Patrol, Spending
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, Problem, objective
from rankedpatrol_env.arrays import Bools, Floats

OTHER_LAMS = (0.0, 0.25, 0.5, 0.75, 1.0)
HOT_SPOTS = 10


def table(
    park: Park, problem: Problem, effort: Floats, chances: Chances, log: PatrolLog
) -> pd.DataFrame:
    (mean, sd), visited, found = chances.under(effort), log.location, log.location[log.found]
    return pd.DataFrame(
        {
            "location": problem.locations,
            "effort": effort,
            "chance": mean.round(4),
            "chance_sd": sd.round(4),
            "weight": problem.weights.round(4),
            "chance_at_full_effort": chances.mean[:, -1].round(4),
            "chance_at_full_effort_sd": chances.sd[:, -1].round(4),
            **({} if park.coordinates is None else coordinate_columns(park, park.coordinates)),
            "past_visits": np.bincount(visited, minlength=len(effort)),
            "past_finds": np.bincount(found, minlength=len(effort)),
        }
    )


def coordinate_columns(park: Park, xy: Floats) -> dict[str, Floats]:
    """Points in the park's coordinates, and in degrees too if its projection is known."""
    titles = ("longitude", "latitude") if park.coordinate_unit == "degrees" else ("x", "y")
    columns = dict(zip(titles, xy.T.round(7), strict=True))
    if park.crs is not None:
        with contextlib.suppress(ImportError):  # Without the extra `gis`, x and y must do.
            degrees = projections.transformed(xy, park.crs, projections.DEGREES)
            columns["longitude"], columns["latitude"] = degrees.T.round(7)
    return columns


def gains(park: Park, chances: Chances, patrol: Patrol) -> pd.DataFrame | None:
    """What the lift gained, if the patrol was lifted."""
    if patrol.before_lift is None:
        return None
    shares = np.vstack([park.density, np.ones(park.n_locations)])
    before, after = (shares @ chances.under(one)[0] for one in (patrol.before_lift, patrol.effort))
    return pd.DataFrame(
        {"group": [*park.groups, "(snares found)"], "before": before, "after": after}
    )


def hot_spots(
    plan: pd.DataFrame, is_open: Bools, in_reach: Bools | None, uses_curves: bool
) -> pd.DataFrame:
    """The riskiest with no effort, among the top twentieth. Before any find, none is known."""
    risk = plan["chance_at_full_effort"]
    hot = plan[(risk > risk.mean()) & (uses_curves or plan["past_finds"].any())]
    hot = hot.nlargest(max(HOT_SPOTS, len(plan) // 20), "chance_at_full_effort")
    hot = hot.query("effort == 0").head(HOT_SPOTS)
    if in_reach is None:
        is_left_out = (hot["weight"] <= 0).to_numpy()
        reason = "it holds mostly lower-ranked groups; a higher --lam counts its snares for more"
        other = (
            "the budget does more for the ranked groups elsewhere; try a higher --lam or --budget"
        )
    else:
        is_left_out, reason = ~in_reach[hot.index], "no walk from a post can reach it"
        other = (
            "the walks do more for the ranked groups elsewhere; try a higher --lam or more walks"
        )
    why = np.select([~is_open[hot.index], is_left_out], ["closed", reason], other)
    kept = ["location", "chance_at_full_effort", "past_visits", "past_finds"]
    return pd.DataFrame(hot[kept].assign(why=why).reset_index(drop=True))


def beyond_reach(chances: Chances, in_reach: Bools | None) -> float | None:
    """The share of the risk that no walk can reach. Risk is the chance of a find at full effort."""
    risk = chances.mean[:, -1]
    return None if in_reach is None else float(risk[~in_reach].sum() / (risk.sum() or 1))


def lams_to_trade(lam: float) -> list[float]:
    return sorted({*OTHER_LAMS, lam})


def trade_offs(problem: Problem, chances: Chances, spending: Spending) -> pd.DataFrame:
    rows, lams = [], lams_to_trade(problem.lam)
    weights = [objective.weights(lam, problem.priority_weights) for lam in lams]
    patrols = np.array([chances.under(spending.best_effort(w, chances.mean))[0] for w in weights])
    for lam, own, worth in zip(lams, patrols, np.array(weights) @ patrols.T, strict=True):
        # The search for walks is not exact, so those that it found for another λ may be better.
        found = own if spending.in_reach is None else patrols[worth.argmax()]
        priority = objective.priority(problem.priority_weights, found)
        rows.append([lam, found.sum(), priority, *objective.benefit(problem.density, found)])
    benefits = (f"benefit_{group}" for group in problem.groups)
    return pd.DataFrame(rows, columns=["lam", "expected_snares", "priority", *benefits])


def remarks(
    park: Park, problem: Problem, patrol: Patrol, n_rounds: int, uses_curves: bool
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
    spare = problem.budget - patrol.effort.sum()
    lifted = patrol.before_lift is not None
    if spare >= np.diff(problem.effort_levels).max() * (1 - 1e-9):
        notes.append(
            f"{spare:g} of the budget is left. No location gets more than the greatest level, "
            f"{problem.effort_levels[-1]:g}, and none goes to a closed one"
            + ("." if lifted else " or, without the lift, where the weight is negative.")
        )
    return notes
