"""Planning ahead where snares stay: put a price on effort, and each location can plan alone.

At a price ν_t in round t, a location's best value is a small dynamic program:

    V_t(stock, fear) = max_j [ Γ S (1 − stock (1 − d_j)) − ν_t cost_j + V_{t+1}(stock′, fear′) ].

A policy that keeps to the budget pays at most ν_t B in round t. So whatever the prices are, no
policy earns more than Σ_i V_i1(1, 0) + B Σ_t ν_t.

V is kept on a grid and read between its points along straight lines. Where Γ > 0, V is the
greatest of many convex functions, one for each sequence of levels, so those lines lie above it and
the bound stays true. Elsewhere the lowest level is always best, and its fear is on the grid.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.support.compiled import compile_from_now, kernel
from rankedpatrol_env.worlds.snares import SnaresProblem, kept_out

STOCKS = np.linspace(0, 1, 25)
FAR = 32  # Rounds. Looking further ahead hardly changes a patrol.
CHUNK = 200  # Locations whose moves are held in memory at once.


class _Moves(NamedTuple):
    """Level j leads from the grid point (a, b) to between the points (x, f) and (x + 1, f + 1)."""

    x: Ints  # (locations, a, b, j)
    right: Floats
    f: Ints  # (b, j)
    up: Floats


class Lookahead:
    """Works on arrays with a row for each location: `worth` is Γ S, and `removal` is d."""

    def __init__(self, problem: SnaresProblem) -> None:
        self.problem = problem
        self.effort = problem.effort_levels / problem.effort_levels[-1]
        self.fears = np.union1d(np.linspace(0, 1, 6 if problem.deterrence else 2), self.effort[:1])
        costs, capacity = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
        self.costs, self.capacity = costs / costs[-1], capacity / costs[-1]
        self._within_budget = slice(np.count_nonzero(costs <= capacity))  # The levels to plan on.

    def solve(
        self, worth: Floats, removal: Floats, prices: Floats, repeats: int = 0
    ) -> tuple[Floats, Floats]:
        """V for the rounds of `prices`, as (locations, stocks, fears), and each round's effort.

        The middle round counts `repeats` more times, which V then only bounds from above.
        """
        compile_from_now()  # Interpreted, even one call would take many seconds.
        levels = self._within_budget
        values = np.empty((len(worth), len(STOCKS), len(self.fears)))
        effort = np.empty((len(worth), len(prices)))
        for first in range(0, len(worth), CHUNK):
            rows = slice(first, first + CHUNK)
            d = removal[rows, None, None, levels]
            stock, fear = self.problem.after(
                STOCKS[:, None, None], np.c_[self.fears], d, self.effort[levels]
            )
            gain = worth[rows, None, None] * kept_out(np.c_[STOCKS], d[:, 0])
            moves = _Moves(*_between(STOCKS, stock), *_between(self.fears, fear))
            _solve(gain, moves, self.costs[levels], prices, repeats, values[rows], effort[rows])
        return values, effort

    def read(self, values: Floats, rows: Ints, stock: Floats, fear: Floats) -> Floats:
        """V of the locations `rows`, at states between the grid's points."""
        (x, right), (f, up) = _between(STOCKS, stock), _between(self.fears, fear)
        low, high = (
            (1 - right) * values[rows, x, at] + right * values[rows, x + 1, at] for at in (f, f + 1)
        )
        return np.asarray((1 - up) * low + up * high)

    def best_price(self, worth: Floats, bound: Callable[[float], float]) -> float:
        """The price with the least bound: there the locations together buy just the budget."""
        from scipy.optimize import minimize_scalar

        if worth.max() <= 0:
            return 0.0
        # Nobody would pay much more than all the snares that one visit could ever keep out.
        lasting = min(self.problem.horizon, 1 / (1.001 - self.problem.persistence) + 5)
        top = np.log(2 * worth.max() * lasting / self.costs[1])
        found = minimize_scalar(
            lambda log: bound(np.exp(log)), bounds=(top - 16, top), options={"xatol": 0.02}
        )
        return float(np.exp(found.x))


def rounds_ahead(rounds_left: int) -> int:
    """The rounds to plan for: few enough changes that V is seldom worked out again."""
    return min(FAR, 1 << rounds_left.bit_length() >> 1)


def _between(grid: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The grid point below each point, and how far it is towards the next."""
    below = np.clip(np.searchsorted(grid, points, side="right") - 1, 0, len(grid) - 2)
    return below, (points - grid[below]) / np.diff(grid)[below]


@kernel
def _solve(
    gain: Floats,
    moves: _Moves,
    costs: Floats,
    prices: Floats,
    repeats: int,
    values: Floats,
    effort: Floats,
) -> None:
    n, n_stocks, n_fears = values.shape
    choices, later = (
        np.empty((len(prices), n_stocks, n_fears), np.int64),
        np.empty(values.shape[1:]),
    )
    for i in range(n):
        values[i] = 0
        for t in range(len(prices) - 1, -1, -1):
            _back_up(gain[i], moves, i, costs, prices[t], later, values[i], choices[t])
            if repeats and t == len(prices) // 2:
                # At the same price, no further step could add more than the most that this one did.
                values[i] += repeats * (values[i] - later).max()
        _follow(choices, moves, i, costs, effort[i])


@kernel
def _back_up(
    gain: Floats,
    moves: _Moves,
    i: int,
    costs: Floats,
    price: float,
    later: Floats,
    values: Floats,
    choice: Ints,
) -> None:
    """One step of value iteration: `values` moves to `later`, and is filled anew."""
    x, right, f, up = moves
    n_stocks, n_fears = values.shape
    for a in range(n_stocks):
        for b in range(n_fears):
            later[a, b] = values[a, b]
    for a in range(n_stocks):
        for b in range(n_fears):
            best, level = -np.inf, 0
            for j in range(len(costs)):
                s, t, share = np.uint32(x[i, a, b, j]), np.uint32(f[b, j]), right[i, a, b, j]
                low = later[s, t] + share * (later[s + 1, t] - later[s, t])
                high = later[s, t + 1] + share * (later[s + 1, t + 1] - later[s, t + 1])
                value = gain[a, j] - price * costs[j] + low + up[b, j] * (high - low)
                level = j if value > best else level
                best = max(best, value)
            values[a, b], choice[a, b] = best, level


@kernel
def _follow(choices: Ints, moves: _Moves, i: int, costs: Floats, effort: Floats) -> None:
    """The mean effort of each round from a full stock, if a move lands on a nearby grid point."""
    rounds, n_stocks, n_fears = choices.shape
    chance = np.zeros((rounds + 1, n_stocks, n_fears))
    chance[0, -1, 0] = 1
    for t in range(rounds):
        effort[t] = 0
        for a in range(n_stocks):
            for b in range(n_fears):
                here, j = chance[t, a, b], choices[t, a, b]
                if here > 1e-9:
                    effort[t] += here * costs[j]
                    x, right = moves.x[i, a, b, j], moves.right[i, a, b, j]
                    f, up = moves.f[b, j], moves.up[b, j]
                    chance[t + 1, x, f] += here * (1 - right) * (1 - up)
                    chance[t + 1, x, f + 1] += here * (1 - right) * up
                    chance[t + 1, x + 1, f] += here * right * (1 - up)
                    chance[t + 1, x + 1, f + 1] += here * right * up
