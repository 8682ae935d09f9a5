"""`plan`: replay a log into an agent, and ask it for the next patrol."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rankedpatrol.analyst.geo import projections
from rankedpatrol.analyst.patrols.log import LOG_ROLES, PatrolLog, read_log
from rankedpatrol.analyst.planning import effort_warnings, explanations
from rankedpatrol.analyst.planning.backtest import Backtest, backtest
from rankedpatrol.analyst.planning.closures import open_locations
from rankedpatrol.analyst.planning.comparison import Comparison, compare
from rankedpatrol.analyst.planning.lift import lift as lifted
from rankedpatrol.analyst.planning.proposal import Proposal, propose
from rankedpatrol.analyst.planning.usual_patrol import usual_patrol
from rankedpatrol.analyst.survey.density import noise_warning
from rankedpatrol.analyst.tables import filters
from rankedpatrol.analyst.tables.names import checked_columns
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, Problem, checks, objective, solve
from rankedpatrol_env.arrays import Bools, Ints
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
    comparison: Comparison | None = None  # With the park's usual patrol, if the log shows one.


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
    # Read the park, the log and the closed locations.
    crs = crs and projections.projection(crs)
    park = _adjusted(park if isinstance(park, Park) else Park.load(park), effort_levels, crs)
    columns = checked_columns(columns, [role.name for role in LOG_ROLES])
    problem = Problem.from_park(
        park,
        checks.number(option("budget"), budget, 0),
        checks.whole(option("horizon"), horizon, 1),
        checks.number(option("lam"), lam, 0, 1),
    )
    reader, history = Reader(encoding, decimal), PatrolLog.empty(park.n_locations)
    if log is not None:
        rows = reader.read(log, LOG_ROLES, columns, park.locations, sheet)
        filters.apply(rows, where)
        history = read_log(rows, park, date_order, [find] if isinstance(find, str) else find, crs)
    is_open = open_locations(closed, park, reader, closed_sheet)

    # Ask the agent for a patrol, keep it out of the closed locations, and lift it.
    proposal = propose(agent, seed, park, problem, history)
    first, levels = _patrols(problem, proposal, is_open, lift)
    is_lifted = lift and proposal.planned_with is not None

    # Set it beside the park's usual patrol.
    def replan(other_lam: float, other_horizon: int) -> Ints:
        other = Problem.from_park(park, problem.budget, other_horizon, other_lam)
        again = propose(agent, seed, park, other, history, proposal.estimates)
        return _patrols(other, again, is_open, lift)[1]

    usual = usual_patrol(history, is_open, problem.budget)
    has_finds = bool(history.found.any())
    comparison = compare(problem, levels, usual, proposal, replan, has_finds) if usual else None

    # Explain it.
    mean, told, n_rounds = proposal.mean, reader.findings, history.n_rounds
    for caution in _cautions(agent, park, levels, proposal, history, comparison):
        told.caution(caution)
    remarks = explanations.remarks(park, problem, levels, n_rounds, proposal.uses_curves, is_lifted)
    table = explanations.table(park, problem, levels, mean, proposal.sd, history)
    benefit = objective.benefit(park.density, mean[np.arange(len(levels)), levels])
    return Plan(
        park=park,
        table=table,
        benefit=dict(zip(park.groups, benefit.tolist(), strict=True)),
        trade_offs=explanations.trade_offs(problem, mean * is_open[:, None]),
        notes=told.notes + remarks,
        skipped=told.skipped(),
        cautions=told.cautions,
        budget=problem.budget,
        lam=problem.lam,
        lift=explanations.gains(park, mean, first, levels) if is_lifted else None,
        hot_spots=explanations.hot_spots(table, is_open, proposal.uses_curves),
        backtest=backtest(history, proposal.new_forecaster),
        comparison=comparison,
    )


def _cautions(
    agent: str,
    park: Park,
    levels: Ints,
    proposal: Proposal,
    log: PatrolLog,
    comparison: Comparison | None,
) -> Iterator[str]:
    if noisy := [group for group in park.groups if group in park.noisy_groups]:
        yield noise_warning(noisy)
    if proposal.rounds_efforts:
        yield effort_warnings.of_rounding(agent, log, park.effort_levels)
    unrecorded = effort_warnings.of_unrecorded(park.effort_levels[levels], log, park.effort_levels)
    if unrecorded and not proposal.uses_curves:
        yield unrecorded
    if comparison and comparison.finds.is_clearly_less:
        yield comparison.verdict


def _adjusted(park: Park, effort_levels: ArrayLike | None, crs: str | None) -> Park:
    if effort_levels is not None:
        if park.detection is not None:
            raise ValueError(
                f"this park's curves fix its effort levels; leave {option('effort_levels')} out"
            )
        levels = checks.effort_levels(effort_levels, option("effort_levels"))
        park = dataclasses.replace(park, effort_levels=levels)
    # On a grid in degrees, the projection can only be the log's.
    if crs is not None and not (park.grid and park.coordinate_unit == "degrees"):
        if park.coordinate_unit != "metres" or park.crs not in (None, crs):
            raise ValueError(
                f"{option('crs')} is for a park in metres whose projection is not known yet"
            )
        park = dataclasses.replace(park, crs=crs)
    return park


def _patrols(problem: Problem, proposal: Proposal, is_open: Bools, lift: bool) -> tuple[Ints, Ints]:
    """The agent's patrol without the closed locations, and the same after the lift."""
    budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
    levels, planned_with, mean = proposal.levels * is_open, proposal.planned_with, proposal.mean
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
