"""What an agent that knows the truth can do where snares stay."""

import functools

import numpy as np

from agents.parts.lookahead import FAR, Lookahead
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.worlds.snares import SnaresProblem, kept_out

LONGEST = 256  # Rounds with a price of their own. A longer horizon repeats the middle one.
SAMPLE = 200  # Locations from which the prices are found.


class SnarePlanner:
    """Follows the true state from the patrols, and says what each (location, level) is worth."""

    def __init__(self, problem: SnaresProblem, curves: Floats) -> None:
        self.problem, self._lookahead = problem, Lookahead(problem)
        full = problem.undisturbed(curves)
        self._worth, self._removal = problem.weights * full, problem.removal(curves, full[:, None])
        self._stock, self._fear = np.ones((len(full), 1)), np.zeros((len(full), 1))
        self._played = 0
        self._values, self._due = np.zeros(0), 0  # V after the coming round, and when to renew it.
        self._repeats = max(problem.horizon - LONGEST, 0)

    def myopic(self) -> Floats:
        """This round's objective."""
        return np.asarray(self._worth[:, None] * kept_out(self._stock, self._removal))

    def ahead(self) -> Floats:
        """This round's objective, plus the value of the state that it leaves."""
        if self._played >= self._due:
            left = max(self.problem.horizon - self._played - 1, 0)
            coming = np.arange(self._played + 1, self._played + 1 + min(left, FAR))
            prices = self.prices[coming - np.clip(coming - LONGEST // 2, 0, self._repeats)]
            self._values, _ = self._lookahead.solve(self._worth, self._removal, prices)
            # Prices change quickly only near the two ends of an episode.
            self._due = self._played + 1 + min(self._played, left // 4)
        rows = np.c_[: len(self._worth)]
        return self.myopic() + self._lookahead.read(self._values, rows, *self._next())

    def fixed(self) -> Floats:
        """The whole episode's objective, if the same level is played in every round."""
        stock, fear, total = np.ones((1, 1)), np.zeros((1, 1)), np.zeros(self._removal.shape)
        for _ in range(self.problem.horizon):
            total += kept_out(stock, self._removal)
            stock, fear = self.problem.after(stock, fear, self._removal, self._lookahead.effort)
        return np.asarray(self._worth[:, None] * total)

    def follow(self, levels: Ints) -> None:
        self._stock, self._fear = (np.take_along_axis(a, levels[:, None], 1) for a in self._next())
        self._played += 1

    def _next(self) -> tuple[Floats, Floats]:
        return self.problem.after(self._stock, self._fear, self._removal, self._lookahead.effort)

    def upper_bound(self) -> float:
        """No policy's objective, as a mean over the episode, is greater."""
        rows = np.arange(len(self._worth))
        return self._bound(self.prices, rows, np.ones(len(rows)))[0] / self.problem.horizon

    def _bound(self, prices: Floats, rows: Ints, counts: Floats) -> tuple[float, Floats]:
        """The bound if each of `rows` stood for `counts` locations, and its slope in each price."""
        lookahead, middle = self._lookahead, len(prices) // 2
        values, effort = lookahead.solve(
            self._worth[rows], self._removal[rows], prices, self._repeats
        )
        times = np.ones(len(prices))
        times[middle] += self._repeats
        bound = counts @ values[:, -1, 0] + lookahead.capacity * (times @ prices)
        return float(bound), times * (lookahead.capacity - counts @ effort)

    @functools.cached_property
    def prices(self) -> Floats:
        """Those that make the bound least. There the locations buy just the budget in each round.

        The price is high while the stock is full, and falls as the end leaves nothing to save. So
        in a long episode it is sought for stretches of rounds that double in length from each end.
        """
        from scipy.optimize import minimize

        t = np.arange(self.problem.horizon - self._repeats)
        if self._worth.max() <= 0:
            return np.zeros(len(t))
        from_end = np.minimum(np.log2(np.minimum(t + 1, len(t) - t)).astype(np.int64), 5)
        _, stretch = np.unique(
            np.where(t < len(t) / 2, from_end, 10 - from_end), return_inverse=True
        )
        stretch = t if len(t) <= 2 * FAR else stretch
        sample, scale = self._sample(), np.sqrt(np.bincount(stretch))
        first = self._lookahead.best_price(
            self._worth, lambda price: self._bound(np.full(len(t), price), *sample)[0]
        )
        # Where fear lasts, one price for all rounds is near 0, though the first rounds are dear.
        first = max(first, 0.05 * float(np.median(self._worth[self._worth > 0])))
        unit = first * max(self._lookahead.capacity, 1)

        def bound(x: Floats) -> tuple[float, Floats]:
            value, slopes = self._bound(first * (x / scale)[stretch], *sample)
            return value / unit, first * np.bincount(stretch, slopes) / scale / unit

        limits = [(0, None)] * len(scale)
        best = minimize(
            bound,
            scale,
            jac=True,
            bounds=limits,
            options={"maxfun": max(15, len(scale)), "maxls": 4},
        )
        return np.asarray(first * (best.x / scale)[stretch])

    def _sample(self) -> tuple[Ints, Floats]:
        """Locations picked evenly along the park's summed worth, and how many each stands for."""
        rows = np.argsort(self._worth)[np.count_nonzero(self._worth <= 0) :]
        if len(rows) <= SAMPLE:
            return rows, np.ones(len(rows))
        summed = np.cumsum(self._worth[rows])
        step = summed[-1] / SAMPLE
        picked = rows[np.searchsorted(summed, step * (np.arange(SAMPLE) + 0.5))]
        return picked, step / self._worth[picked]
