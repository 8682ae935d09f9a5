"""The exact multiple-choice knapsack: one level a location, the most value within a capacity.

A table of locations × capacity grows as the square of the park. This search stays linear:

1. Put a price on effort. Each location then picks its level alone. At the price of the linear
   relaxation, those picks make a patrol that leaves less than one move's cost unspent.
2. Any other patrol is a set of moves away from that one, and each move loses something at that
   price. Try locations in order of least loss, keeping only the partial patrols that no other
   beats in both cost and value and that could still beat the best one found.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support.compiled import kernel, plain

MAX_STATES = 20_000_000
TOO_HARD = (
    "too many patrols tie for an exact search, because the effort levels have no common step; "
    "round the levels to two or three digits"
)
WRONG_SHAPE = "values must have a column for each effort level"

Partial = tuple[int, float, int]
"""A partial patrol: its extra cost and its gain over the relaxation's, and its last move."""
Trail = list[tuple[int, int, int]]
"""Moves, each as the move before it, a location and its new level. Move 0 is no move."""


class _Limits(NamedTuple):
    slack: int  # The capacity that the relaxation's patrol leaves.
    price: float
    rounding: float  # Gains this close count as equal.
    band: float  # No best patrol needs a partial one whose extra cost is further from 0.


class _Move(NamedTuple):
    location: int
    level: int
    extra: int
    gain: float
    least_loss: float  # Of any move still to be tried.
    removable: int  # The cost that the locations after this one could give up.


@kernel
def knapsack(values: Floats, costs: Ints, capacity: int) -> Ints:
    """The best level for each row of `values`. Costs are whole, increasing and start at 0."""
    levels, price, pivot = relax(values, costs, capacity)
    slack = capacity
    for level in levels:
        slack -= int(costs[level])
    if price > 0 and slack > 0:
        _improve(plain(values), plain(costs), plain(levels), slack, price, pivot)
    return levels


@kernel
def _pick(values: Floats, costs: Ints, price: float, i: int, first: int, last: int) -> int:
    """Location i's best level from `first` to `last` at this price; the lowest one in a tie."""
    best, best_net = first, values[i, first] - price * costs[first]
    for j in range(first + 1, last + 1):
        net = values[i, j] - price * costs[j]
        if net > best_net:
            best, best_net = j, net
    return best


@kernel
def relax(values: Floats, costs: Ints, capacity: int) -> tuple[Ints, float, int]:
    """The relaxation's patrol rounded down, its price, and the cost of the move it split."""
    n, n_levels = values.shape
    if n_levels != len(costs):
        raise ValueError(WRONG_SHAPE)
    values, costs = plain(values), plain(costs)
    # `low` fits and `high` does not. Each is the best patrol at some price.
    patrols = np.zeros((3, n), np.int64)
    low, high, middle = plain(patrols[0]), plain(patrols[1]), plain(patrols[2])
    low_cost = high_cost = 0
    for i in range(n):
        for j in range(n_levels):
            if not math.isfinite(values[i, j]):
                raise ValueError("values must be finite numbers, but one is NaN or infinite")
        high[i] = _pick(values, costs, 0.0, i, 0, n_levels - 1)
        high_cost += costs[high[i]]
    if high_cost <= capacity:
        return patrols[1], 0.0, 0

    undecided, count = plain(np.arange(n)), n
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
    return patrols[0], price, pivot


@kernel
def _improve(
    values: Floats, costs: Ints, levels: Ints, slack: int, price: float, pivot: int
) -> None:
    """Turn the relaxation's patrol into the best one, in place."""
    queue, removable, limits = _shortlist(values, costs, levels, slack, price, pivot)
    ceiling = price * slack  # No patrol gains more than this over `levels`.
    best = (0, 0.0, 0)
    frontier, trail = [best], [(0, 0, 0)]  # The frontier rises in cost, and so in gain.
    while queue and frontier:
        least_loss, i = heapq.heappop(queue)
        if ceiling - least_loss <= best[1] + limits.rounding:
            break
        here, before = levels[i], frontier
        removable -= costs[here]
        for j in range(len(costs)):
            extra, gain = costs[j] - costs[here], values[i, j] - values[i, here]
            if j != here and ceiling + gain - price * extra > best[1] + limits.rounding:
                move = _Move(i, j, extra, gain, least_loss, removable)
                frontier, best = _merge(frontier, before, move, best, trail, limits)
    _follow(trail, best[2], levels)


@kernel
def _shortlist(
    values: Floats, costs: Ints, levels: Ints, slack: int, price: float, pivot: int
) -> tuple[list[tuple[float, int]], int, _Limits]:
    """A heap of the locations with a move that might pay, by its loss; their cost; the limits."""
    queue, removable = [(0.0, 0)][:0], 0
    least_other_loss, scale = math.inf, price * costs[-1]
    for i in range(len(levels)):
        least_loss, here = math.inf, levels[i]
        cost, value = costs[here], values[i, here]
        for j in range(len(costs)):
            extra = costs[j] - cost
            loss = price * extra - (values[i, j] - value) if j != here else math.inf
            if loss < least_loss:
                least_loss = loss
            if loss < least_other_loss and abs(extra) != pivot:
                least_other_loss = loss
        if least_loss < price * slack:
            scale = max(scale, abs(value))
            queue.append((max(0.0, least_loss), i))
            removable += cost
    heapq.heapify(queue)
    band = _band(costs[-1], price * slack / max(least_other_loss, 1e-300))
    return queue, removable, _Limits(slack, price, 4e-15 * scale, band)


@kernel
def _merge(
    staying: list[Partial],
    moving: list[Partial],
    move: _Move,
    best: Partial,
    trail: Trail,
    limits: _Limits,
) -> tuple[list[Partial], Partial]:
    """The frontier of those `staying`, and of those `moving` once they move; the best so far."""
    if len(trail) + len(moving) > MAX_STATES:
        raise ValueError(TOO_HARD)
    merged, top, a, b = staying[:0], -math.inf, 0, 0
    while a < len(staying) or b < len(moving):
        moved = a == len(staying) or (
            b < len(moving) and _comes_first(moving[b], move, staying[a], limits.rounding)
        )
        if moved:
            cost, gain, last = moving[b]
            cost, gain, b = cost + move.extra, gain + move.gain, b + 1
        else:
            cost, gain, last = staying[a]
            a += 1
        if gain <= top + limits.rounding:  # A cheaper one gains as much.
            continue
        top = gain
        record = cost <= limits.slack and gain > best[1] + limits.rounding
        hopeful = _is_hopeful(cost, gain, gain if record else best[1], moved, move, limits)
        if moved and (record or hopeful):
            trail.append((last, move.location, move.level))
            last = len(trail) - 1
        if record:
            best = (cost, gain, last)
        if hopeful:
            merged.append((cost, gain, last))
    return merged, best


@kernel
def _comes_first(mover: Partial, move: _Move, stayer: Partial, rounding: float) -> bool:
    """Whether, after its move, one is cheaper than the other, or as cheap and better."""
    lead = mover[0] + move.extra - stayer[0]
    return lead < 0 or (lead == 0 and mover[1] + move.gain > stayer[1] + rounding)


@kernel
def _is_hopeful(
    cost: int, gain: float, best: float, moved: bool, move: _Move, limits: _Limits
) -> bool:
    """Whether further moves could make a partial patrol fit, and beat the best."""
    return (
        gain + limits.price * (limits.slack - cost) - move.least_loss > best + limits.rounding
        and abs(cost) <= limits.band
        and (cost - move.removable <= limits.slack or not moved)
    )


@kernel
def _follow(trail: Trail, last: int, levels: Ints) -> None:
    """Make the moves that lead to `last`."""
    while last:
        last, location, level = trail[last]
        levels[location] = level


@kernel
def _band(widest: int, other_moves: float) -> float:
    """How far from the relaxation's cost the search must look, however many values tie.

    Moves whose costs cancel can be undone without loss. With whole costs up to `widest`, any
    2 × `widest` moves hold such a set. And moves of the split size, which may all be free, go one
    way only, so they can only balance the other moves, of which the gap pays for `other_moves`.
    """
    return widest * min(2.0 * widest, other_moves + 2.0)
