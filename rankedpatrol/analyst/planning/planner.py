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
from rankedpatrol.analyst.planning.proposal import Proposal, propose
from rankedpatrol.analyst.planning.routes.options import WalkOptions
from rankedpatrol.analyst.planning.routes.posts import POST_ROLES
from rankedpatrol.analyst.planning.routes.walks import Progress
from rankedpatrol.analyst.planning.spending import FreeBudget, Patrol, Spending
from rankedpatrol.analyst.planning.usual_patrol import usual_patrol
from rankedpatrol.analyst.survey.density import noise_warning
from rankedpatrol.analyst.tables import filters
from rankedpatrol.analyst.tables.names import checked_columns
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, checks, objective
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.files import PathLike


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
    routes: pd.DataFrame | None = None  # With posts: a row for each point of each walk.
    beyond_reach: float | None = None  # With posts: the share of the risk that no walk can reach.
    closed: tuple[str, ...] = ()  # The locations to keep out of.


def plan(
    park: Park | PathLike,
    log: Table | None = None,
    *,
    budget: float | None = None,
    posts: Table | None = None,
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
    posts_sheet: str | None = None,
    pace: float | None = None,
    effort_unit: str | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The next patrol. The log is the only state: the same log and seed give the same plan.

    The arguments are the flags of `rankedpatrol plan`: see docs/your-park.md. `columns` names
    columns by role, as in `{"effort": "Hours walked"}`.

    Give `budget`, or else `posts` for walks that start and end at them (docs/posts.md). With
    posts, `progress` is called with the walks that have been searched, and the number to search.
    """
    # Read the park, the log, the closed locations and the posts.
    crs = crs and projections.projection(crs)
    park = _adjusted(park if isinstance(park, Park) else Park.load(park), effort_levels, crs)
    columns = checked_columns(columns, [role.name for role in (*LOG_ROLES, *POST_ROLES)])
    lam = checks.number(option("lam"), lam, 0, 1)
    horizon = checks.whole(option("horizon"), horizon, 1)
    post_columns = {role.name: columns.pop(role.name, None) for role in POST_ROLES}
    asked = WalkOptions(posts, posts_sheet, columns | post_columns, crs, pace, effort_unit)
    asked.check(park, budget)
    reader, history = Reader(encoding, decimal), PatrolLog.empty(park.n_locations)
    if log is not None:
        rows = reader.read(log, LOG_ROLES, columns, park.locations, sheet)
        filters.apply(rows, where)
        history = read_log(rows, park, date_order, [find] if isinstance(find, str) else find, crs)
    is_open = open_locations(closed, park, reader, closed_sheet)
    spending: Spending
    if budget is None:
        spending = walks = asked.read(park, history, is_open, reader, progress)
        walks.expect_trade_offs(len(explanations.lams_to_trade(lam)))
    else:
        spending = FreeBudget(park, budget, is_open, lift)

    # Ask the agent what it values, and make a patrol of that.
    problem, is_walked = spending.problem(lam, horizon), posts is not None
    proposal = propose(agent, seed, park, problem, history, any_effort=is_walked)
    patrol = spending.patrol(problem, proposal)

    # Set it beside the park's usual patrol.
    def replan(other_lam: float, other_horizon: int) -> Floats:
        other = spending.problem(other_lam, other_horizon)
        again = propose(agent, seed, park, other, history, proposal.estimates)
        return spending.patrol(other, again).effort

    comparison, has_finds = None, bool(history.found.any())
    if usual := usual_patrol(history, is_open, problem.budget):
        comparison = compare(problem, patrol.effort, usual, proposal, replan, has_finds, is_walked)

    # Explain it.
    chances, told = proposal.chances(park.effort_levels), reader.findings
    for caution in _cautions(park, patrol, proposal, history, comparison):
        told.caution(caution)
    remarks = explanations.remarks(park, problem, patrol, history.n_rounds, proposal.uses_curves)
    table = explanations.table(park, problem, patrol.effort, chances, history)
    benefit = objective.benefit(park.density, chances.under(patrol.effort)[0])
    return Plan(
        park=park,
        table=table,
        benefit=dict(zip(park.groups, benefit.tolist(), strict=True)),
        trade_offs=explanations.trade_offs(problem, chances, spending),
        notes=told.notes + remarks,
        skipped=told.skipped(),
        cautions=told.cautions,
        budget=problem.budget,
        lam=problem.lam,
        lift=explanations.gains(park, chances, patrol),
        hot_spots=explanations.hot_spots(table, is_open, spending.in_reach, proposal.uses_curves),
        backtest=backtest(history, proposal.new_forecaster),
        comparison=comparison,
        routes=patrol.routes,
        beyond_reach=explanations.beyond_reach(chances, spending.in_reach),
        closed=tuple(park.locations[i] for i in np.flatnonzero(~is_open)),
    )


def _cautions(
    park: Park,
    patrol: Patrol,
    proposal: Proposal,
    log: PatrolLog,
    comparison: Comparison | None,
) -> Iterator[str]:
    if noisy := [group for group in park.groups if group in park.noisy_groups]:
        yield noise_warning(noisy)
    if proposal.rounds_efforts:
        yield effort_warnings.of_rounding(proposal.agent, log, park.effort_levels)
    chosen_among = park.effort_levels if patrol.routes is None else None
    unrecorded = effort_warnings.of_unrecorded(patrol.effort, log, chosen_among)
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
