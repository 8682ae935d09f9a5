"""`plan`: replay a log into an agent, and ask it for the next patrol."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from agents import BayesPatrol, FieldPatrol, make
from rankedpatrol.analyst.planning import patrol_log
from rankedpatrol.analyst.sheets import filters
from rankedpatrol.analyst.sheets.reader import Reader, Table
from rankedpatrol.literals import split_call
from rankedpatrol_env import Park, Problem, checks, objective, solve
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.projection import project

OTHER_LAMS = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclasses.dataclass(frozen=True)
class Plan:
    park: Park
    table: pd.DataFrame  # A row for each location.
    benefit: dict[str, float]  # Expected, for each group.
    trade_offs: pd.DataFrame  # The best patrol on today's estimates, at several λ.
    notes: list[str]  # How the log was understood. Read them.
    skipped: pd.DataFrame  # Each row of the log that was not used: file, row and reason.
    cautions: list[str] = dataclasses.field(default_factory=list)  # The notes that matter most.


def plan(
    park: Park | PathLike,
    log: Table | None = None,
    *,
    budget: float,
    lam: float = 0.5,
    agent: str = "field-patrol",
    seed: int = 0,
    horizon: int = 100,
    effort_levels: ArrayLike | None = None,
    columns: Mapping[str, str | None] | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: filters.Where = None,
    find: str | Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
) -> Plan:
    """The next patrol. The log is the only state: the same log and seed give the same plan.

    The arguments are the flags of `rankedpatrol plan`: see docs/your-park.md. `columns` names
    columns by role, as in `{"effort": "Hours walked"}`.
    """
    park = park if isinstance(park, Park) else Park.load(park)
    if effort_levels is not None:
        if park.detection is not None:
            raise ValueError("this park's curves fix its effort levels; leave --effort-levels out")
        park = dataclasses.replace(park, effort_levels=checks.effort_levels(effort_levels))
    for role in columns or {}:
        checks.one_of("column role", role, [role.name for role in patrol_log.ROLES])
    problem = Problem.from_park(park, budget, horizon, lam)
    reader, history = Reader(encoding, decimal), None
    notes = reader.findings.notes
    if log is not None:
        rows = reader.read(log, patrol_log.ROLES, columns or {}, park.locations, sheet)
        filters.apply(rows, where)
        history = patrol_log.read_log(
            rows, park, date_order, [find] if isinstance(find, str) else find
        )
    n_rounds = history.n_rounds if history else 0

    name, options = split_call(agent)
    name = "optimal" if name == "myopic" else name
    if name == "optimal":
        if park.detection is None:
            raise ValueError("--agent optimal needs a park with curves: import it with --risk")
        options["park"] = park
    try:
        # Each round gets a stream of its own, or a random agent would repeat one draw for ever.
        planner = make(name, problem, checks.whole("seed", seed) * 2**20 + n_rounds, **options)
    except TypeError as error:
        raise ValueError(f"cannot build the agent {agent}: {error}") from None
    estimator = planner if isinstance(planner, BayesPatrol | FieldPatrol) else FieldPatrol(problem)
    obs: dict[str, Any] = dict.fromkeys(("levels", "snares"), np.zeros(park.n_locations, np.int64))
    for obs in history.observations() if history else ():
        reward = float(problem.weights[obs["snares"] > 0].sum())
        for learner in {planner, estimator}:
            learner.observe(obs, reward)
    levels = checks.indices("the patrol", planner.act(obs), (park.n_locations,), problem.n_levels)
    project(levels, *Budget.of(problem.effort_levels, budget, park.n_locations))

    mean, sd = estimator.posterior()
    if name == "optimal":
        mean, sd = np.asarray(park.detection), np.full_like(sd, np.nan)
    notes += _cautions(park, problem, levels, n_rounds, uses_curves=name == "optimal")
    benefit = objective.benefit(park.density, mean[np.arange(len(levels)), levels])
    return Plan(
        park=park,
        table=_table(problem, levels, mean, sd),
        benefit=dict(zip(park.groups, benefit.tolist(), strict=True)),
        trade_offs=_trade_offs(problem, mean),
        notes=notes,
        skipped=reader.findings.skipped(),
        cautions=reader.findings.cautions,
    )


def _table(problem: Problem, levels: Ints, mean: Floats, sd: Floats) -> pd.DataFrame:
    planned = np.arange(len(levels)), levels
    return pd.DataFrame(
        {
            "location": problem.locations,
            "effort": problem.effort_levels[levels],
            "chance": mean[planned].round(4),
            "chance_sd": sd[planned].round(4),
            "weight": problem.weights.round(4),
            "chance_at_full_effort": mean[:, -1].round(4),
            "chance_at_full_effort_sd": sd[:, -1].round(4),
        }
    )


def _trade_offs(problem: Problem, mean: Floats) -> pd.DataFrame:
    rows = []
    for lam in sorted({*OTHER_LAMS, problem.lam}):
        values = objective.weights(lam, problem.priority_weights)[:, None] * mean
        levels = solve(values, problem.effort_levels, problem.budget)
        chances = mean[np.arange(len(levels)), levels]
        priority = objective.priority(problem.priority_weights, chances)
        rows.append([lam, chances.sum(), priority, *objective.benefit(problem.density, chances)])
    benefits = (f"benefit_{group}" for group in problem.groups)
    return pd.DataFrame(rows, columns=["lam", "expected_snares", "priority", *benefits])


def _cautions(
    park: Park, problem: Problem, levels: Ints, n_rounds: int, uses_curves: bool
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
                "The plan learns from the log alone. --agent optimal uses the park's curves."
            )
    spare = problem.budget - problem.effort_levels[levels].sum()
    if spare >= np.diff(problem.effort_levels).max() * (1 - 1e-9):
        notes.append(
            f"{spare:g} of the budget is left. No location gets more than the greatest level, "
            f"{problem.effort_levels[-1]:g}, and none goes where the weight is negative."
        )
    return notes
