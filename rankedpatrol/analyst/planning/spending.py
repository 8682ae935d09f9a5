"""From what an agent values to a patrol: by spending a budget anywhere, or by walks from posts."""

from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from rankedpatrol.analyst.planning.lift import lift
from rankedpatrol.analyst.planning.proposal import Proposal
from rankedpatrol_env import Park, Problem, solve
from rankedpatrol_env.arrays import Bools, Floats
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.projection import project


class Patrol(NamedTuple):
    effort: Floats  # At each location.
    before_lift: Floats | None = None  # The same, if the patrol was lifted.
    routes: pd.DataFrame | None = None  # The points of its walks, if it has any.


class Spending(Protocol):
    @property
    def in_reach(self) -> Bools | None:
        """The locations that some walk can reach, if there are walks."""

    def problem(self, lam: float, horizon: int) -> Problem:
        """What the agent is asked to solve."""

    def patrol(self, problem: Problem, proposal: Proposal) -> Patrol:
        """The patrol to carry out."""

    def best_effort(self, weights: Floats, chances: Floats) -> Floats:
        """The effort at each location that does most for these (N, J) chances, with no lift."""


class FreeBudget(NamedTuple):
    """Effort may go to any open location, and travel costs nothing."""

    park: Park
    budget: float
    is_open: Bools
    lifts: bool
    in_reach: Bools | None = None

    def problem(self, lam: float, horizon: int) -> Problem:
        return Problem.from_park(self.park, self.budget, horizon, lam)

    def patrol(self, problem: Problem, proposal: Proposal) -> Patrol:
        """The agent's patrol without the closed locations, and then lifted."""
        efforts, is_open, mean = problem.effort_levels, self.is_open, proposal.mean
        budget = Budget.of(efforts, problem.budget, problem.n_locations)
        levels = proposal.levels * is_open
        project(levels, *budget)
        if proposal.planned_with is None:
            return Patrol(efforts[levels])
        weights, index = proposal.planned_with[0], proposal.planned_with[1] * (efforts > 0)
        if not is_open.all():  # Their effort goes elsewhere.
            values = np.where(is_open[:, None], weights[:, None] * index, -efforts)
            levels = solve(values, efforts, problem.budget)
        if not self.lifts:
            return Patrol(efforts[levels])
        # The index includes a bonus for exploring. The printed estimates must not fall either.
        tables = [index] if np.allclose(index, mean, 0, 1e-12) else [index, mean]
        lifted = lift(levels, tables, problem.density, budget, is_open)
        return Patrol(efforts[lifted], before_lift=efforts[levels])

    def best_effort(self, weights: Floats, chances: Floats) -> Floats:
        values = weights[:, None] * (chances * self.is_open[:, None])
        levels = solve(values, self.park.effort_levels, self.budget)
        return self.park.effort_levels[levels * self.is_open]
