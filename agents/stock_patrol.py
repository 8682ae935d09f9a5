"""StockPatrol: this project's agent for `RankedPatrolSnares-v0`."""

from typing import Any

import numpy as np

from agents.field_patrol import FieldPatrol
from agents.parts import terrain
from agents.parts.hazard_model import EffortPrior, HazardModel
from agents.parts.lookahead import Lookahead, rounds_ahead
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.worlds.snares import SnaresProblem, kept_out

POWER = 0.9  # Before any patrol, the snares found are about in proportion to effort.
BOLDNESS = 2.0  # Standard deviations of optimism about a stock, as the episode begins.
RATIOS = np.geomspace(0.01, 30, 48)  # Of a location's worth to the price of full effort.
GROWTH = 0.15  # V is worked out again when the rounds on record have grown by this share.


class StockPatrol(FieldPatrol):
    """Learns each location's stock of snares, and plans ahead as if its estimate were the truth.

    1. Let h_ij be the hazard at location i and level j on a full stock, and x_i the share of that
       stock still there. A patrol finds a snare with chance 1 − exp(−x_i h_ij). h is FieldPatrol's
       regression. x follows from the patrols so far, so an empty walk on swept ground counts for
       little.
    2. The undisturbed stock S_i is the hazard at the greatest level ÷ detectability. It gets a
       bonus for exploring, which shrinks as the episode nears its end.
    3. The patrol maximises this round's objective plus the value of the state that it leaves, at
       the price of effort that spends the budget (`lookahead.py`). All locations share one table of
       values, which is looked up by the ratio of Γ_i S_i (weight times stock) to that price.

    It never reads the reward, which no ranger would see. `posterior()` is of the chances on a full
    stock. Where snares do not stay, it is FieldPatrol.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def __init__(self, problem: Problem, seed: int | None = None, **options: Any) -> None:
        super().__init__(problem, seed, **options)
        self._lookahead = Lookahead(problem) if isinstance(problem, SnaresProblem) else None
        if self._lookahead:
            prior = EffortPrior.of_levels(problem.effort_levels, POWER)
            self._model = HazardModel(terrain.terms(problem), prior)
        self.stock, self.fear = np.ones(problem.n_locations), np.zeros(problem.n_locations)
        self._exposure = np.zeros((2, *self.tally.visits.shape))  # Σ x, over misses and over finds.
        self._removal: Floats | None = None
        self._table: tuple[int, float, Floats] | None = None  # Rounds ahead, when due, and V.

    def act(self, obs: Observation) -> Ints:
        lookahead = self._lookahead
        if lookahead is None:
            return super().act(obs)
        rules, stock, fear = lookahead.problem, self.stock[:, None], self.fear[:, None]
        removal = self._learn(lookahead)
        rounds_left = self.rounds_left()
        optimism = BOLDNESS * np.sqrt(self.rounds_to_profit() / rules.horizon)
        theta = self._model.mean[:, -1] + optimism * np.sqrt(self._model.variance[:, -1])
        worth = rules.weights * np.exp(np.minimum(theta, 2)) / rules.detectability

        rounds = rounds_ahead(rounds_left)
        values = self._values(lookahead, removal, rounds)

        def bound(price: float) -> float:
            later = lookahead.read(values, _kind(worth, price), self.stock, self.fear)
            return float(np.maximum(worth, 0) @ later + price * lookahead.capacity * rounds)

        kind = _kind(worth, lookahead.best_price(worth, bound))[:, None]
        later = lookahead.read(values, kind, *rules.after(stock, fear, removal, lookahead.effort))
        index = kept_out(stock, removal) + later
        return self.best_patrol(worth, index - index[:, :1])

    def observe(self, obs: Observation, reward: float) -> None:
        lookahead = self._lookahead
        if lookahead is None:
            return super().observe(obs, reward)
        removal = self._learn(lookahead)
        self.tally.add(obs)
        levels, found = (np.asarray(obs[key], np.int64) for key in ("levels", "snares"))
        arms = np.arange(len(levels)), levels
        self._exposure *= self.tally.discount
        self._exposure[found, *arms] += self.stock
        self.stock, self.fear = lookahead.problem.after(
            self.stock, self.fear, removal[arms], lookahead.effort[levels]
        )
        self._removal = None

    def posterior(self) -> tuple[Floats, Floats]:
        if self._lookahead is not None:
            self._learn(self._lookahead)
        return super().posterior()

    def _learn(self, lookahead: Lookahead) -> Floats:
        """Fit the hazards to the finds so far, and give the d_ij that follow from them."""
        if self._removal is None:
            self._model.fit(self.tally, self._exposure)
            shape = np.exp(self._model.mean - self._model.mean[:, -1:])
            shares = np.zeros(self.tally.visits.shape)
            shares[:, -shape.shape[1] :] = np.maximum.accumulate(np.minimum(shape, 1), axis=1)
            self._removal = lookahead.problem.detectability * shares
        return self._removal

    def _values(self, lookahead: Lookahead, removal: Floats, rounds: int) -> Floats:
        """V for a unit of worth, at each of the `RATIOS`, with the park's mean d."""
        seen = self.tally.rounds
        if self._table is None or self._table[0] != rounds or seen >= self._table[1]:
            usual = np.tile(removal.mean(axis=0), (len(RATIOS), 1))
            values = lookahead.solve(RATIOS, usual, np.ones(rounds))[0] / RATIOS[:, None, None]
            self._table = rounds, seen * (1 + GROWTH), values
        return self._table[2]


def _kind(worth: Floats, price: float) -> Ints:
    """The nearest of the `RATIOS`."""
    return np.searchsorted(price * np.sqrt(RATIOS[:-1] * RATIOS[1:]), worth)
