"""FieldPatrol's regression, fitted to the efforts of a log as they were walked.

The regression holds a log hazard θ for each location at each of a few efforts, here called knots.
Between two knots, θ is a straight line in log effort. A visit is counted at its nearest knot, and
its hazard is scaled for the difference, so no effort is rounded.

If every effort in the log is one of the park's levels, the levels are the knots, and the fit is the
agent's own. Otherwise the knots double from one to the next, and do not depend on the levels.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from agents.parts import terrain
from agents.parts.estimates import never_falling
from agents.parts.hazard_model import (
    USUAL_LOG_HAZARD,
    EffortPrior,
    HazardModel,
    chance,
    chance_moments,
)
from agents.parts.mixed_model import Guess, Term
from agents.parts.tally import Tally
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints

# Before any patrol, the hazard grows about as effort^POWER. The variances are of that power, and of
# its change from one doubling of the effort to the next.
POWER, POWER_VARIANCE, BEND_VARIANCE = 0.9, 0.03, 0.01
# The agent keeps to wide first guesses at its other variances. Here the guesses give way to the log
# sooner, or the intervals would be too wide. All these were chosen on simulated tuning parks.
CELL, CELL_AT_A_KNOT, TERRAIN_STRENGTH = Guess(0.5, 0.02), Guess(0.003, 12.0), 0.05
HALVINGS, DOUBLINGS = 5, 12  # The knots reach no further than this from the log's median effort.


class Estimates:
    """The chance of a find at any location and any effort. Call `fit` first.

    With a `discount` below 1, each round counts that share of the round after it.
    """

    def __init__(self, problem: Problem, log: PatrolLog, discount: float = 1.0) -> None:
        self._log, self._levels = log, problem.effort_levels
        terms = terrain.terms(problem)
        if log.is_on_levels:
            self._knots = np.log(self._levels[self._levels > 0])
            self._model = HazardModel(terms, EffortPrior.of_levels(self._levels))
        else:
            self._knots, prior = _doubling_knots(log.effort, self._levels)
            terms = [term._replace(strength=TERRAIN_STRENGTH) for term in terms]
            self._model = HazardModel(terms, prior, (CELL, CELL_AT_A_KNOT))
        self._tally, self._rounds = Tally(problem, discount), log.observations()

    def fit(self, n_rounds: int) -> None:
        """Learn from the log's first `n_rounds` rounds. A later call may ask for more."""
        for obs in itertools.islice(self._rounds, n_rounds - self._tally.rounds):
            self._tally.add(obs)
        if self._log.is_on_levels:
            self._model.fit(self._tally)
        else:
            self._fit_as_walked(n_rounds)

    def _fit_as_walked(self, n_rounds: int) -> None:
        log, past = self._log, self._log.round < n_rounds
        effort, found = log.effort[past], log.found[past]
        weight: Floats = np.power(self._tally.discount, n_rounds - 1 - log.round[past])
        knot = np.searchsorted((self._knots[:-1] + self._knots[1:]) / 2, np.log(effort))

        def at_knots(values: Floats) -> Floats:
            sums = np.zeros(self._model.mean.shape)
            np.add.at(sums, (log.location[past], knot), values)
            return sums

        # A visit's share of its knot's hazard follows from the curve that is being fitted. So the
        # second pass takes the shares from the curve that the first has found.
        for _ in range(2):
            curve = self._model.mean.mean(axis=0, keepdims=True)
            log_share = self._theta(curve, np.zeros_like(knot), effort) - curve[0, knot]
            share = weight * np.exp(np.clip(log_share, -20, 20))
            exposure = np.array([at_knots(share * ~found), at_knots(share * found)])
            self._model.fit_counts(at_knots(weight * found), at_knots(weight), exposure)

    def at(self, location: Ints, effort: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the chance, for efforts above zero."""
        theta = self._theta(self._model.mean, location, effort)
        return chance_moments(theta, self._between_knots(self._model.variance, location, effort))

    def at_levels(self) -> tuple[Floats, Floats]:
        """The same for every location and level, as (N, J) arrays."""
        n, walked = self._log.n_locations, self._levels > 0
        moments = np.zeros((2, n, len(walked)))
        moments[:, :, walked] = self.at(np.arange(n)[:, None], self._levels[walked])
        return never_falling(moments[0], moments[1], self._tally.visits)

    def draws(self, location: Ints, effort: Floats, count: int) -> Iterator[Floats]:
        """The chances of these visits, in each of `count` parks drawn from the posterior."""
        rng = np.random.default_rng(0)  # The draws only work out an interval, so no seed is asked.
        for _ in range(count):
            yield chance(self._theta(self._model.draw(rng), location, effort))

    def _theta(self, at_knots: Floats, location: Ints, effort: Floats) -> Floats:
        """Beyond the first and the last knot, the hazard goes on as effort^POWER."""
        beyond = np.log(effort) - np.clip(np.log(effort), self._knots[0], self._knots[-1])
        return np.asarray(self._between_knots(at_knots, location, effort) + POWER * beyond)

    def _between_knots(self, at_knots: Floats, location: Ints, effort: Floats) -> Floats:
        return interpolated(at_knots, self._knots, location, np.log(effort))


def interpolated(table: Floats, columns_at: Floats, row: Ints, x: Floats) -> Floats:
    """Each row's value at x: straight between the table's columns, and flat beyond them."""
    place = np.interp(x, columns_at, np.arange(len(columns_at)))
    below, above = np.floor(place).astype(np.int64), np.ceil(place).astype(np.int64)
    low, high = table[row, below], table[row, above]
    return np.asarray(low + (place - below) * (high - low))


def _doubling_knots(walked: Floats, levels: Floats) -> tuple[Floats, EffortPrior]:
    """Knots in log effort that span the log and the levels, and the prior at each."""
    median = np.median(walked)
    spanned = np.log2(np.append(walked, levels[levels > 0]) / median)
    doublings = np.arange(
        max(np.floor(spanned.min()), -HALVINGS), min(np.ceil(spanned.max()), DOUBLINGS) + 1
    )
    steps = np.log(2) * doublings[:, None]
    # The curve may bend at each knot. A bend moves only the efforts that lie further from the
    # median, so knots where the log has no visit change nothing for the others.
    bends = np.hstack(
        [
            np.maximum(steps - steps[doublings >= 0].T, 0),
            np.minimum(steps - steps[doublings <= 0].T, 0),
        ]
    )
    knots = np.log(median) + steps[:, 0]
    usual = USUAL_LOG_HAZARD + POWER * (knots - np.log(levels[-1]))
    return knots, EffortPrior(usual, [Term(steps, POWER_VARIANCE), Term(bends, BEND_VARIANCE)])
