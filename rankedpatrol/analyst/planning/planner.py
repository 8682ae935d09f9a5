"""`plan`: replay a log into an agent, and ask it for the next patrol."""

import dataclasses
import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from agents import BayesPatrol, FieldPatrol, make
from agents.registry import knows_truth
from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.log import LOG_ROLES, read_log
from rankedpatrol.analyst.planning import explanations
from rankedpatrol.analyst.planning.backtest import Backtest, backtest
from rankedpatrol.analyst.planning.closures import open_locations
from rankedpatrol.analyst.planning.lift import lift as lifted
from rankedpatrol.analyst.tables import filters
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.loading.literals import split_call
from rankedpatrol_env import Park, Problem, checks, objective, solve
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.projection import project


@dataclasses.dataclass(frozen=True)
class Plan:
    park: Park
    table: pd.DataFrame  # A row for each location.
    benefit: dict[str, float]  # Expected, for each group.
    trade_offs: pd.DataFrame  # The best patrol on today's estimates, at several λ.
    notes: list[str]  # How the log was understood. Read them.
    skipped: pd.DataFrame  # Each row of the log that was not used: file, row and reason.
    cautions: list[str]  # The notes that matter most.
    budget: float
    lam: float
    lift: pd.DataFrame | None  # For each group, and for snares: the benefit before and after.
    hot_spots: pd.DataFrame  # The riskiest locations that get no effort, and why.
    backtest: Backtest


def plan(
    park: Park | PathLike,
    log: Table | None = None,
    *,
    budget: float,
    lam: float = 0.5,
    agent: str = "field-patrol",
    seed: int = 0,
    horizon: int = 100,
    lift: bool = True,
    closed: Table | Iterable[str] | None = None,
    crs: str | None = None,
    effort_levels: ArrayLike | None = None,
    columns: Mapping[str, str | None] | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    closed_sheet: str | None = None,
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
    if crs is not None:
        if park.coordinate_unit != "metres" or park.crs not in (None, projections.projection(crs)):
            raise ValueError("--crs is for a park in metres whose projection is not known yet")
        park = dataclasses.replace(park, crs=projections.projection(crs))
    for role in columns or {}:
        checks.one_of("column role", role, [role.name for role in LOG_ROLES])
    problem = Problem.from_park(park, budget, horizon, lam)
    reader, history = Reader(encoding, decimal), None
    notes = reader.findings.notes
    if log is not None:
        rows = reader.read(log, LOG_ROLES, columns or {}, park.locations, sheet)
        filters.apply(rows, where)
        history = read_log(rows, park, date_order, [find] if isinstance(find, str) else find)
    n_rounds = history.n_rounds if history else 0

    is_open = open_locations(closed, park, reader, closed_sheet)

    name, options = split_call(agent)
    uses_curves = knows_truth(name)
    if uses_curves:
        if park.detection is None:
            raise ValueError(f"--agent {name} needs a park with curves: import it with --risk")
        options["park"] = park
    try:
        # Each round gets a stream of its own, or a random agent would repeat one draw for ever.
        planner = make(name, problem, checks.whole("seed", seed) * 2**20 + n_rounds, **options)
    except TypeError as error:
        raise ValueError(f"cannot build the agent {agent}: {error}") from None
    estimator = planner if isinstance(planner, BayesPatrol | FieldPatrol) else FieldPatrol(problem)
    learner = functools.partial(type(estimator), problem, discount=estimator.tally.discount)
    tested = backtest(history, problem.effort_levels, learner)
    obs: dict[str, Any] = dict.fromkeys(("levels", "snares"), np.zeros(park.n_locations, np.int64))
    for obs in history.observations() if history else ():
        reward = float(problem.weights[obs["snares"] > 0].sum())
        for one in {planner, estimator}:
            one.observe(obs, reward)
    asked = checks.indices("the patrol", planner.act(obs), (park.n_locations,), problem.n_levels)

    mean, sd = estimator.posterior()
    planned_with = getattr(planner, "planned_with", None)
    if uses_curves:
        mean, sd = np.asarray(park.detection), np.full_like(sd, np.nan)
        planned_with = problem.weights, mean
    first, levels = _patrols(problem, asked, planned_with, mean, is_open, lift)
    is_lifted = lift and planned_with is not None
    notes += explanations.remarks(park, problem, levels, n_rounds, uses_curves, is_lifted)
    table = explanations.table(park, problem, levels, mean, sd, history)
    benefit = objective.benefit(park.density, mean[np.arange(len(levels)), levels])
    return Plan(
        park=park,
        table=table,
        benefit=dict(zip(park.groups, benefit.tolist(), strict=True)),
        trade_offs=explanations.trade_offs(problem, mean * is_open[:, None]),
        notes=notes,
        skipped=reader.findings.skipped(),
        cautions=reader.findings.cautions,
        budget=problem.budget,
        lam=problem.lam,
        lift=explanations.gains(park, mean, first, levels) if is_lifted else None,
        hot_spots=explanations.hot_spots(table, is_open, uses_curves=uses_curves),
        backtest=tested,
    )


def _patrols(
    problem: Problem,
    levels: Ints,
    planned_with: tuple[Floats, Floats] | None,
    mean: Floats,
    is_open: Bools,
    lift: bool,
) -> tuple[Ints, Ints]:
    """The agent's patrol without the closed locations, and the same after the lift."""
    budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
    levels = levels * is_open
    project(levels, *budget)
    if planned_with is None:
        return levels, levels
    weights, index = planned_with[0], planned_with[1] * (problem.effort_levels > 0)
    if not is_open.all():  # Their effort goes elsewhere.
        values = np.where(is_open[:, None], weights[:, None] * index, -problem.effort_levels)
        levels = solve(values, problem.effort_levels, problem.budget)
    if not lift:
        return levels, levels
    # The index includes a bonus for exploring. The estimates that are printed must not fall either.
    tables = [index] if np.allclose(index, mean, 0, 1e-12) else [index, mean]
    return levels, lifted(levels, tables, problem.density, budget, is_open)
