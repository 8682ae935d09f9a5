"""The exact multiple-choice knapsack: one level a location, the most value within a capacity.

A table of locations × capacity grows as the square of the park. This search stays linear:

1. Put a price on effort. Each location then picks its level alone. At the price of the linear
   relaxation, those picks make a patrol that leaves less than one move's cost unspent.
2. Any other patrol is a set of moves away from that one, and each move loses something at that
   price. Try locations in order of least loss, keeping only the partial patrols that no other
   beats in both cost and value and that could still beat the best one found.
"""

import heapq

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.compiled import kernel

MAX_STATES = 20_000_000
TOO_HARD = (
    "too many patrols tie for an exact search, because the effort levels have no common step; "
    "round the levels to two or three digits"
)
COST, TRAIL = 0, 1  # What is kept of a partial patrol beside its gain.
PARENT, LOCATION, LEVEL = 0, 1, 2  # One move in a trail.


@kernel
def knapsack(values: Floats, costs: Ints, capacity: int) -> Ints:
    """The best level for each row of `values`. Costs are whole, increasing and start at 0."""
    levels, price, pivot = relax(values, costs, capacity)
    slack = capacity
    for level in levels:
        slack -= costs[level]
    if price > 0 and slack > 0:
        _improve(values, costs, levels, slack, price, pivot)
    return levels


@kernel
def _pick(values: Floats, costs: Ints, price: float, i: int, first: int, last: int) -> int:
    """Location i's best level from `first` to `last` at this price; the lowest one in a tie."""
    best, best_net = first, values[i, first] - price * costs[first]
    for j in range(first + 1, last + 1):
        net = values[i, j] - price * costs[j]
        best = j if net > best_net else best
        best_net = max(net, best_net)
    return best


@kernel
def relax(values: Floats, costs: Ints, capacity: int) -> tuple[Ints, float, int]:
    """The relaxation's patrol rounded down, its price, and the cost of the move it split."""
    n, n_levels = values.shape
    # `low` fits and `high` does not. Each is the best patrol at some price.
    low, high, middle = np.zeros(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    low_cost = high_cost = 0
    for i in range(n):
        for j in range(n_levels):
            if not np.isfinite(values[i, j]):
                raise ValueError("values must be finite numbers, but one is NaN or infinite")
        high[i] = _pick(values, costs, 0.0, i, 0, n_levels - 1)
        high_cost += costs[high[i]]
    if high_cost <= capacity:
        return high, 0.0, 0

    undecided, count = np.arange(n), n
    while True:
        # Try the price at which the two are equally good. If nothing between them is better
        # there, it is the relaxation's price.
        rise, kept = 0.0, 0
        for k in range(count):
            i = undecided[k]
            rise += values[i, high[i]] - values[i, low[i]]
            undecided[kept] = i
            kept += low[i] != high[i]
        count = kept
        price, cost = rise / (high_cost - low_cost), low_cost
        for k in range(count):
            i = undecided[k]
            middle[i] = _pick(values, costs, price, i, low[i], high[i])
            cost += costs[middle[i]] - costs[low[i]]
        if cost in (low_cost, high_cost):
            break
        side = low if cost <= capacity else high
        for k in range(count):
            side[undecided[k]] = middle[undecided[k]]
        low_cost, high_cost = (cost, high_cost) if cost <= capacity else (low_cost, cost)

    pivot = 0
    for k in range(count):
        i = undecided[k]
        extra = costs[high[i]] - costs[low[i]]
        if low_cost + extra <= capacity:
            low[i] = high[i]
            low_cost += extra
        else:
            pivot = extra
    return low, price, pivot


@kernel
def _improve(
    values: Floats, costs: Ints, levels: Ints, slack: int, price: float, pivot: int
) -> None:
    """Turn the relaxation's patrol into the best one, in place."""
    n, n_levels = values.shape
    ceiling = price * slack  # No patrol gains more than this over `levels`.
    queue = [(0.0, 0)][:0]
    least_other_loss, scale = np.inf, price * costs[-1]
    removable = 0  # The cost that the locations still in the queue could give up.
    for i in range(n):
        least_loss, here = np.inf, levels[i]
        for j in range(n_levels):
            extra = costs[j] - costs[here]
            loss = price * extra - (values[i, j] - values[i, here]) if j != here else np.inf
            least_loss = min(least_loss, loss)
            least_other_loss = min(least_other_loss, loss if abs(extra) != pivot else np.inf)
        if least_loss < ceiling:
            scale = max(scale, abs(values[i, here]))
            queue.append((max(0.0, least_loss), i))
            removable += costs[here]
    heapq.heapify(queue)
    rounding = 4e-15 * scale
    band = _band(costs[-1], ceiling / max(least_other_loss, 1e-300))

    # Partial patrols, by rising cost and so by rising gain, relative to `levels`. The three rows
    # hold those before this location, those with it so far, and room to merge into.
    gains, states = np.zeros((3, 32)), np.zeros((3, 32, 2), np.int64)
    trail, n_moves = np.zeros((64, 3), np.int64), 1
    before, size = 0, 1
    best, best_trail = 0.0, 0
    while queue and size:
        least_loss, i = heapq.heappop(queue)
        if ceiling - least_loss <= best + rounding:
            break
        here = levels[i]
        removable -= costs[here]
        now, now_size = before, size
        for j in range(n_levels):
            extra, gain = costs[j] - costs[here], values[i, j] - values[i, here]
            if j == here or ceiling + gain - price * extra <= best + rounding:
                continue
            if n_moves + size > MAX_STATES:
                raise ValueError(TOO_HARD)
            if now_size + size > gains.shape[1]:
                gains, states = _widen(gains, states, 2 * (now_size + size))
            if n_moves + size > len(trail):
                trail = _lengthen(trail, 2 * (n_moves + size))
            out = (before + 1) % 3 if now == before else 3 - before - now
            a = b = kept = 0
            top = -np.inf
            while a < now_size or b < size:  # Merge those that make this move with the rest.
                moved = a == now_size
                if a < now_size and b < size:
                    lead = states[before, b, COST] + extra - states[now, a, COST]
                    moved = lead < 0 or (
                        lead == 0 and gains[before, b] + gain > gains[now, a] + rounding
                    )
                if moved:
                    cost, total = states[before, b, COST] + extra, gains[before, b] + gain
                    last = states[before, b, TRAIL]
                    b += 1
                else:
                    cost, total, last = states[now, a, COST], gains[now, a], states[now, a, TRAIL]
                    a += 1
                if total <= top + rounding:
                    continue
                top = total
                record = cost <= slack and total > best + rounding
                best = total if record else best
                hopeful = (
                    total + price * (slack - cost) - least_loss > best + rounding
                    and abs(cost) <= band
                    and (cost - removable <= slack or not moved)
                )
                if moved and (record or hopeful):
                    trail[n_moves, PARENT], trail[n_moves, LOCATION] = last, i
                    trail[n_moves, LEVEL] = j
                    last, n_moves = n_moves, n_moves + 1
                best_trail = last if record else best_trail
                if hopeful:
                    gains[out, kept] = total
                    states[out, kept, COST], states[out, kept, TRAIL] = cost, last
                    kept += 1
            now, now_size = out, kept
        before, size = now, now_size

    while best_trail:
        levels[trail[best_trail, LOCATION]] = trail[best_trail, LEVEL]
        best_trail = trail[best_trail, PARENT]


@kernel
def _band(widest: int, other_moves: float) -> float:
    """How far from the relaxation's cost the search must look, however many values tie.

    Moves whose costs cancel can be undone without loss. With whole costs up to `widest`, any
    2 × `widest` moves hold such a set. And moves of the split size, which may all be free, go one
    way only, so they can only balance the other moves, of which the gap pays for `other_moves`.
    """
    return widest * min(2.0 * widest, other_moves + 2.0)


@kernel
def _widen(gains: Floats, states: Ints, size: int) -> tuple[Floats, Ints]:
    new_gains, new_states = np.empty((3, size)), np.empty((3, size, 2), np.int64)
    for row in range(3):
        for k in range(gains.shape[1]):
            new_gains[row, k] = gains[row, k]
            for column in range(2):
                new_states[row, k, column] = states[row, k, column]
    return new_gains, new_states


@kernel
def _lengthen(trail: Ints, size: int) -> Ints:
    longer = np.empty((size, 3), np.int64)
    for k in range(len(trail)):
        for column in range(3):
            longer[k, column] = trail[k, column]
    return longer
