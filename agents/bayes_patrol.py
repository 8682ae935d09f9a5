"""BayesPatrol: this project's own agent."""

import math

import numpy as np

from agents.parts.bandit import Bandit
from agents.parts.curve_bank import CurveBank
from agents.parts.estimates import never_falling, optimistic
from agents.parts.pooled_prior import PooledPrior
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation

PATIENCE = 0.6  # How much the rounds that are left count for in the bonus.
BANK_STRENGTH = 1200.0  # The visits to one level that count as much as the bank's opinion of it.
REFUTED = 3.5**2 / 2  # A record 3.5 standard errors away, as a log likelihood ratio.
GROWTH = 0.06  # A posterior is worked out again when its evidence has grown by this share.


class BayesPatrol(Bandit):
    """A posterior over each location's whole curve, and optimism that fades with the horizon.

    1. The candidates are a fixed bank of monotone curves (`curve_bank.py`), so a visit at one level
       teaches about all levels.
    2. Which shapes and heights are likely is learnt from all the locations (`pooled_prior.py`).
    3. Let m and s be the posterior mean and standard deviation of the chance of a find at location
       i and level j, R the rounds left, and Γ_i the weight. The patrol maximises Σ_i Γ_i U_ij for::

           U = m + s √ln(1 + 0.6 R s² / m(1 − m))

       m(1 − m) / s² is how many visits the posterior is worth. So the bonus is large while much can
       still be learnt and used, and is 0 in the last round.

    It has no proven bound on regret; docs/agents.md has the measurements. For a park that changes,
    set `discount` below 1.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
        discount: The share of its evidence, from 0 to 1, that the agent keeps each round.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        oracle: str = "knapsack",
        discount: float = 1.0,
    ) -> None:
        super().__init__(problem, seed, oracle=oracle, discount=discount)
        self._bank = CurveBank(problem.effort_levels, problem.lipschitz)
        self._prior = PooledPrior(problem, self._bank.steepness)
        self._mean, self._variance, self._visits_due = np.zeros((3, *self.tally.visits.shape))
        self._fit_due = 1.0

    def act(self, obs: Observation) -> Ints:
        index = optimistic(*self._estimates(), self.rounds_to_profit(), PATIENCE)
        return self.best_patrol(self.problem.weights, index)

    def posterior(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each chance of a find, as two (N, J) arrays."""
        return never_falling(*self._estimates(), self.tally.visits)

    def _estimates(self) -> tuple[Floats, Floats]:
        self._refresh()
        finds, visits = self.tally.finds, self.tally.visits
        # No bank holds every curve, so a level's own record has the last word once it is long,
        weight = BANK_STRENGTH + visits
        mean = (BANK_STRENGTH * self._mean + finds) / weight
        sd = np.sqrt((BANK_STRENGTH * self._variance + mean * (1 - mean)) / weight)
        # and at once where it refutes the bank.
        refuted = _surprise(finds, visits, mean) > REFUTED
        mean[refuted] = own = (finds[refuted] + 0.5) / (visits[refuted] + 1)
        sd[refuted] = np.sqrt(own * (1 - own) / (visits[refuted] + 2))
        return mean, sd

    def _refresh(self) -> None:
        """Bring the prior, and each location's moments under it, up to date where that is due."""
        finds, visits, rounds = self.tally.finds, self.tally.visits, self.tally.rounds
        if rounds >= self._fit_due:
            self._prior.fit(self._bank.evidence(finds, visits), thorough=rounds > 2 * self._fit_due)
            self._fit_due = rounds + max(2, GROWTH * min(rounds, 2 * self.tally.memory))
            self._visits_due[:] = 0
        rows = np.flatnonzero((visits >= self._visits_due).any(axis=1))
        if len(rows):
            self._mean[rows], self._variance[rows] = self._bank.moments(
                finds[rows], visits[rows], self._prior.pool, self._prior.tilt[rows]
            )
            self._visits_due[rows] = visits[rows] * (1 + GROWTH) + 0.5
            if self._no_effort:
                self._visits_due[rows, 0] = math.inf


def _surprise(finds: Floats, visits: Floats, chance: Floats) -> Floats:
    """How much better its own share of finds explains a record than `chance` does, in logs."""
    from scipy.special import rel_entr

    misses = np.maximum(visits - finds, 0)
    return np.asarray(rel_entr(finds, visits * chance) + rel_entr(misses, visits * (1 - chance)))
