"""Give a log to an agent, and ask it for its next patrol."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from agents import BayesPatrol, FieldPatrol, make
from agents.registry import NOTHING, entry, knows_truth
from rankedpatrol.analyst.patrols.levels import nearest
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.planning.backtest import Forecaster
from rankedpatrol.analyst.planning.chances import Chances
from rankedpatrol.analyst.planning.estimates import Estimates
from rankedpatrol.analyst.wording import option
from rankedpatrol.loading.literals import split_call
from rankedpatrol_env import Park, Problem
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support import checks


class Proposal(NamedTuple):
    agent: str
    levels: Ints  # The patrol.
    mean: Floats  # (N, J) estimated chances of a find.
    sd: Floats
    # The weights and the (N, J) values that the agent planned with, if it has any.
    planned_with: tuple[Floats, Floats] | None
    uses_curves: bool  # Whether the chances are the park's own, and not learned from the log.
    rounds_efforts: bool  # Whether the agent learnt from efforts that were rounded to levels.
    estimates: Estimates  # FieldPatrol's, from the whole log.
    new_forecaster: Callable[[], Forecaster]  # The maker of `mean`, before it has seen anything.

    def chances(self, levels: Floats) -> Chances:
        """`mean` and `sd`, at any effort. `levels` are the park's."""
        return Chances(levels, self.mean, self.sd, None if self.uses_curves else self.estimates)


def propose(
    agent: str,
    seed: int,
    park: Park,
    problem: Problem,
    log: PatrolLog,
    estimates: Estimates | None = None,
    any_effort: bool = False,
) -> Proposal:
    """FieldPatrol makes the estimates, unless BayesPatrol plans and no effort needs rounding.

    BayesPatrol has estimates only at the levels, so it makes none for a patrol of `any_effort`.
    The `estimates` of an earlier proposal for the same park and log save fitting them again.
    """
    planner, uses_curves = _built(agent, seed, park, problem, log.n_rounds)
    discount = planner.tally.discount if isinstance(planner, BayesPatrol | FieldPatrol) else 1.0
    new_forecaster: Callable[[], Forecaster] = functools.partial(Estimates, problem, log, discount)
    if estimates is None:
        estimates = Estimates(problem, log, discount)
        estimates.fit(log.n_rounds)
    mean, sd = estimates.at_levels()

    if isinstance(planner, FieldPatrol):
        levels, rounds_efforts = planner.patrol_for(mean, sd), False
    else:
        levels = _after_replay(planner, problem, log)
        learns = not uses_curves and entry(split_call(agent)[0]).sees != NOTHING
        rounds_efforts = learns and not log.is_on_levels

    planned_with = getattr(planner, "planned_with", None)
    if isinstance(planner, BayesPatrol) and log.is_on_levels and not any_effort:
        mean, sd = planner.posterior()
        new_forecaster = functools.partial(_BayesForecaster, problem, log, discount)
    if uses_curves:
        mean, sd = np.asarray(park.detection), np.full_like(sd, np.nan)
        planned_with = problem.weights, mean
    return Proposal(
        agent,
        levels,
        mean,
        sd,
        planned_with,
        uses_curves,
        rounds_efforts,
        estimates,
        new_forecaster,
    )


def _after_replay(planner: Any, problem: Problem, log: PatrolLog) -> Ints:
    """The patrol of an agent that has observed each round of the log, at the nearest levels."""
    n = problem.n_locations
    obs: dict[str, Any] = dict.fromkeys(("levels", "snares"), np.zeros(n, np.int64))
    for obs in log.observations():
        planner.observe(obs, float(problem.weights[obs["snares"] > 0].sum()))
    return checks.indices("the patrol", planner.act(obs), (n,), problem.n_levels)


class _BayesForecaster:
    """BayesPatrol as the backtest uses it, on a log whose efforts are all levels."""

    def __init__(self, problem: Problem, log: PatrolLog, discount: float) -> None:
        self._agent, self._rounds = BayesPatrol(problem, discount=discount), log.observations()

    def fit(self, n_rounds: int) -> None:
        for obs in itertools.islice(self._rounds, n_rounds - self._agent.tally.rounds):
            self._agent.observe(obs, 0.0)

    def at(self, location: Ints, effort: Floats) -> tuple[Floats, Floats]:
        mean, sd = self._agent.posterior()
        visits = location, nearest(effort, self._agent.problem.effort_levels)
        return mean[visits], sd[visits]


def _built(agent: str, seed: int, park: Park, problem: Problem, n_rounds: int) -> tuple[Any, bool]:
    """The agent, and whether it is given the park's curves."""
    name, options = split_call(agent)
    if uses_curves := knows_truth(name):
        if park.detection is None:
            raise ValueError(
                f"{option('agent', name)} needs a park with curves: import it with {option('risk')}"
            )
        options["park"] = park
    # Each round gets a stream of its own, or a random agent would repeat one draw for ever.
    seed = checks.whole(option("seed"), seed) * 2**20 + n_rounds
    try:
        return make(name, problem, seed, **options), uses_curves
    except TypeError as error:
        raise ValueError(f"cannot build the agent {agent}: {error}") from None
