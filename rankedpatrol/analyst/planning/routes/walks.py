"""Spend a round's effort on walks from posts, with the route oracle."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rankedpatrol.analyst.planning.chances import between_levels
from rankedpatrol.analyst.planning.proposal import Proposal
from rankedpatrol.analyst.planning.routes import points
from rankedpatrol.analyst.planning.routes.pace import Pace
from rankedpatrol.analyst.planning.routes.teams import OpenCells, Team
from rankedpatrol.analyst.planning.spending import Patrol
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park, Problem
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.oracle.routes import WIDTHS, best_walks

Progress = Callable[[int, int], None]  # Takes the walks searched so far, and those to search.

# The beam's width in each pass, from the most thorough search to the quickest. A search takes the
# first that keeps no more paths than it is allowed, counted over all walks, steps and cells.
SEARCHES = ((1, 2, 8, 16), WIDTHS, (1, 1, 2, 4), (1, 1, 2), (1, 1), (1,))
PATHS_FOR_A_PLAN, PATHS_FOR_A_TRADE_OFF = 12_000_000, 3_000_000
LEAST_WEIGHT = 1e-3  # Of the greatest, so that spare steps still go where the snares are.
# Beyond the greatest level, this many more steps each add a little, so that spare steps spread out.
SPARE_STEPS, SPARE_WORTH = 24, 1e-3
MAX_STEPS_VALUED = 400  # In one cell.


class Walks:
    """A `Spending` whose effort is the steps of the teams' walks."""

    def __init__(
        self, park: Park, ground: OpenCells, teams: Sequence[Team], pace: Pace, progress: Progress
    ) -> None:
        self._park, self._ground, self._teams, self._pace = park, ground, teams, pace
        self._posts = [team.post for team in teams]
        self._step_effort = ground.step_km * pace.effort_of_a_km
        self._reached = np.unique(np.concatenate([post.locations for post in self._posts]))
        self.in_reach: Bools | None = np.isin(np.arange(park.n_locations), self._reached)
        size = sum(post.walks * post.cells_by_step().sum() for post in self._posts)
        self._widths = _affordable(PATHS_FOR_A_PLAN / size, SEARCHES[:-1])
        self._trade_off_widths = _affordable(PATHS_FOR_A_TRADE_OFF / size, SEARCHES)
        self._progress, self._done, self._to_do = progress, 0, 0

    def problem(self, lam: float, horizon: int) -> Problem:
        """The lower half of the ranking counts for nothing in Γ, where the paper counts it against.

        Otherwise a walk would go round their ground, and protect nobody the better for it.
        """
        n_groups, steps = self._park.n_groups, sum(p.walks * p.steps for p in self._posts)
        is_in_upper_half = np.arange(n_groups) < n_groups // 2
        budget = round(steps * self._step_effort, 9)
        return Problem.from_park(self._park, budget, horizon, lam, group_weights=is_in_upper_half)

    def expect_trade_offs(self, count: int) -> None:
        """Count that many calls of `best_effort` into the progress from the start."""
        self._to_do += count * len(self._trade_off_widths) * sum(post.walks for post in self._posts)

    def patrol(self, problem: Problem, proposal: Proposal) -> Patrol:
        if proposal.planned_with is None:
            raise ValueError(
                f"{option('agent', proposal.agent)} cannot plan walks, because it made its patrol "
                "without a value for each location and effort. Use the default agent, or a bandit "
                "such as ranked-cucb"
            )
        self._to_do += len(self._widths) * sum(post.walks for post in self._posts)
        routes = self._search(*proposal.planned_with, self._widths)
        table = points.as_table(self._park, self._ground, self._pace, self._teams, routes)
        return Patrol(self._effort(routes), routes=table)

    def best_effort(self, weights: Floats, chances: Floats) -> Floats:
        return self._effort(self._search(weights, chances, self._trade_off_widths))

    def _search(self, weights: Floats, index: Floats, widths: Sequence[int]) -> list[Ints]:
        def after_each_walk() -> None:
            self._done += 1
            self._progress(self._done, self._to_do)

        self._progress(self._done, self._to_do)
        return best_walks(self._values(weights, index), self._posts, widths, after_each_walk)

    def _values(self, weights: Floats, index: Floats) -> Floats:
        """What each number of steps is worth in each location. More steps are never worth less."""
        levels, rows = self._park.effort_levels, self._reached
        to_top = min(math.ceil(levels[-1] / self._step_effort - 1e-9), MAX_STEPS_VALUED)
        steps = np.arange(max(to_top, 1) + SPARE_STEPS + 1)
        rising = np.maximum.accumulate(index[rows] * (levels > 0), axis=1)
        efforts = np.minimum(steps, to_top) * self._step_effort
        worth = between_levels(rising, levels, np.arange(len(rows))[:, None], efforts)
        worth *= 1 + SPARE_WORTH * np.log1p(np.maximum(steps - to_top, 0))
        greatest = weights[rows].max()
        kept = np.maximum(weights[rows], LEAST_WEIGHT * greatest if greatest > 0 else 1.0)
        values = np.zeros((len(weights), len(steps)))
        values[rows] = kept[:, None] * worth
        return values

    def _effort(self, routes: list[Ints]) -> Floats:
        ends = np.concatenate([walks.ravel() for walks in routes])
        steps = np.bincount(ends, minlength=self._park.n_locations)
        return np.asarray(steps * self._step_effort, np.float64).round(9)


def _affordable(width: float, searches: Sequence[Sequence[int]]) -> Sequence[int]:
    """The first search whose widths add up to no more than this, or else the last."""
    return next((widths for widths in searches if sum(widths) <= width), searches[-1])
