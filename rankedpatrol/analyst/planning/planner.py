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
from rankedpatrol_env import Park, objective
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike


@dataclasses.dataclass(frozen=True)
class Plan:
    """What `plan` returns: the next patrol, what to expect of it, and how far to trust that.

    Attributes:
        park: The `Park`, with any `effort_levels` and `crs` that `plan` was given.
        table: The patrol, as a DataFrame with a row for each `location`. `effort` is the effort to
            spend there. `chance` is the estimated chance of a find at that effort, and
            `chance_at_full_effort` at the greatest level; each has a standard deviation in a column
            that ends in `_sd`. `weight` is the worth of a find there. `past_visits` and
            `past_finds` count the log's rounds with effort and with a find. Known coordinates have
            columns too.
        benefit: For each group, the expected chance of a find where one of its animals lives.
        trade_offs: What the best patrol on today's estimates would give at several λ. It is a
            DataFrame with `lam`, `expected_snares`, `priority` and a `benefit_<group>` for each
            group.
        notes: Sentences that say how the files were understood and the plan was made. Read them.
        skipped: A DataFrame of the rows that could not be used, with `file`, `row` and `reason`.
        cautions: The notes that matter most, such as a guess that changes the result.
        budget: The effort that the patrol could spend. With posts, the effort of all the walks.
        lam: The λ that the plan was made with.
        lift: What the lift gained, as a DataFrame of `group`, `before` and `after`, with a last row
            for the snares found. None if the patrol was not lifted.
        hot_spots: Up to ten of the riskiest locations that get no effort, as a DataFrame with the
            reason in the column `why`.
        backtest: A `Backtest`, which says how well such estimates predicted the log's later rounds.
        comparison: A `Comparison` with the park's usual patrol. None if the budget is 0, or if the
            log has no visit to an open location.
        routes: With posts, a DataFrame with a row for each point of each walk; otherwise None.
            docs/posts.md lists its columns.
        beyond_reach: With posts, the share of the park's risk that no walk can reach; otherwise
            None. Risk is the chance of a find at the greatest level, summed over the locations.
        closed: The names of the locations that the patrol keeps out of.
    """

    park: Park
    table: pd.DataFrame
    benefit: dict[str, float]
    trade_offs: pd.DataFrame
    notes: list[str]
    skipped: pd.DataFrame
    cautions: list[str]
    budget: float
    lam: float
    lift: pd.DataFrame | None
    hot_spots: pd.DataFrame
    backtest: Backtest
    comparison: Comparison | None = None
    routes: pd.DataFrame | None = None
    beyond_reach: float | None = None
    closed: tuple[str, ...] = ()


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
    """Plan the next patrol from a park and its patrol log, as `rankedpatrol plan` does.

    Give either `budget`, to spend effort anywhere at no cost for travel, or `posts`, to plan walks.
    The log is the only state: the same log and seed give the same plan. No file is written.

    Each table may be a DataFrame, or the path of a CSV, TSV, xlsx, xls or ods file.
    docs/your-park.md explains the plan, and docs/posts.md the walks.

    Args:
        park: A `Park`, or the path of a park file.
        log: A table of past patrols, with a date or round, a location, an effort and the snares
            found. `import_log` makes such a table. With None, the plan is for the first round.
        budget: The total effort for the round, in the unit of the effort levels. None with `posts`.
        posts: A table or a point layer of ranger posts, with each post's name, its place, its walks
            in a round and the km of one walk. The park must have a grid. None with `budget`.
        lam: λ, from 0 (only the groups' ranking counts) to 1 (only snares count).
        agent: The agent that chooses the patrol: a name from `rankedpatrol list`, with any options,
            as in "field-patrol(discount=0.95)". "optimal" uses the park's curves, and not the log.
        seed: Seeds an agent that draws random numbers.
        horizon: The rounds still to come. More rounds mean more exploring, and 1 means none for the
            default agent.
        lift: Whether to replace the agent's patrol by one that is no worse for any group or for
            snares, and as much better as can be, from the first group down. Walks are not lifted.
        closed: The locations to keep out of, as a list of names, a table, or the path of a file
            that lists them. With None, all are open.
        crs: The projection of coordinates in metres, such as "EPSG:32736". Give it if the park is
            in metres and records no projection, or if the park's grid is in degrees and the log or
            the posts are in metres. None keeps the park's own.
        effort_levels: The increasing efforts that a location can get, in the log's unit, or a count
            of even steps over 0 to 1. Include 0, or every location must be patrolled. None means
            the park's own levels, which a park with curves must keep.
        columns: The headings of columns that are not recognised, by role, as in
            `{"effort": "Hours walked"}`. The log's roles are "round", "location", "effort",
            "snares", "x" and "y". The posts' roles are "post", "walks" and "km", and the same "x"
            and "y".
        date_order: "day-first" or "month-first", for dates such as 03/04/2025. With None, the order
            is inferred, and a doubt that matters raises a ValueError.
        sheet: The log's worksheet, if it is a workbook. With None, the worksheet is inferred.
        closed_sheet: The worksheet of `closed`, likewise.
        where: Uses only the log's rows that meet conditions. Give "COLUMN=VALUE", a list of those,
            or a mapping such as `{"year": [2024, 2025]}`. A row must have one of the given values
            in every given column. None uses all rows.
        find: For a log that records other things too, a word that marks a row as a find, such as
            "Snare", or a list of words. The other rows keep their effort.
        encoding: The code page of text files, such as "cp1251". With None, it is inferred.
        decimal: The decimal mark, "point" or "comma". With None, it is inferred.
        posts_sheet: The worksheet or the layer of `posts`. With None, it is inferred.
        pace: With `posts`, the km that a team walks in an hour, from 0.1 to 100. None means 2.
        effort_unit: With `posts`, the unit of the log's effort, "km" or "hours". With None, it is
            read from the column's heading, or else taken to be km.
        progress: With `posts`, a function that is called with (walks searched, walks to search); or
            None.

    Returns:
        A `Plan`, whose `table` is the patrol. Read its `cautions` before you use it.

    Raises:
        ValueError: If a file cannot be read, or an argument does not fit. The message says why.

    Example:
        >>> import pandas as pd
        >>> import rankedpatrol
        >>> survey = pd.DataFrame({"site": ["Ford", "Hill"], "lion": [30, 10], "zebra": [5, 45]})
        >>> park = rankedpatrol.import_park(survey, "lion,zebra", effort_levels=[0, 2, 4]).park
        >>> log = pd.DataFrame(
        ...     {"round": [1, 2], "location": ["Ford", "Hill"], "hours": 4, "snares": [1, 0]}
        ... )
        >>> rankedpatrol.plan(park, log, budget=4).table[["location", "effort"]]
          location  effort
        0     Ford     4.0
        1     Hill     0.0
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
