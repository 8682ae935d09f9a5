"""Replay a log into an agent, and ask it for its next patrol and its estimates."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from agents import BayesPatrol, FieldPatrol, make
from agents.registry import knows_truth
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.wording import option
from rankedpatrol.loading.literals import split_call
from rankedpatrol_env import Park, Problem, checks
from rankedpatrol_env.arrays import Floats, Ints


class Proposal(NamedTuple):
    levels: Ints  # The patrol.
    mean: Floats  # (N, J) estimated chances of a find.
    sd: Floats
    # The weights and the (N, J) values that the agent planned with, if it has any.
    planned_with: tuple[Floats, Floats] | None
    uses_curves: bool  # Whether the chances are the park's own, and not learned from the log.
    new_estimator: Callable[[], BayesPatrol | FieldPatrol]  # One that has seen nothing yet.


def propose(agent: str, seed: int, park: Park, problem: Problem, log: PatrolLog | None) -> Proposal:
    """FieldPatrol makes the estimates for an agent that has none of its own."""
    planner, uses_curves = _built(agent, seed, park, problem, log.n_rounds if log else 0)
    estimator = planner if isinstance(planner, BayesPatrol | FieldPatrol) else FieldPatrol(problem)
    obs: dict[str, Any] = dict.fromkeys(("levels", "snares"), np.zeros(park.n_locations, np.int64))
    for obs in log.observations() if log else ():
        reward = float(problem.weights[obs["snares"] > 0].sum())
        for one in {planner, estimator}:
            one.observe(obs, reward)
    levels = checks.indices("the patrol", planner.act(obs), (park.n_locations,), problem.n_levels)

    mean, sd = estimator.posterior()
    planned_with = getattr(planner, "planned_with", None)
    if uses_curves:
        mean, sd = np.asarray(park.detection), np.full_like(sd, np.nan)
        planned_with = problem.weights, mean
    new = functools.partial(type(estimator), problem, discount=estimator.tally.discount)
    return Proposal(levels, mean, sd, planned_with, uses_curves, new)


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
