"""Shortest walks on a gridworld's map, and the rule that follows them to the nearest snare."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np

from rankedpatrol_env.arrays import Ints
from rankedpatrol_env.gridworld import exact

STAY = 4


def distances(moves: Sequence[Sequence[int]], start: int) -> dict[int, int]:
    """The fewest moves from `start` to each cell that it can reach, by breadth-first search."""
    found, queue = {start: 0}, [start]
    for cell in queue:
        for neighbour in moves[cell]:
            if neighbour not in found:
                found[neighbour] = found[cell] + 1
                queue.append(neighbour)
    return found


def nearest_snare(env: gym.Env[Any, int]) -> Ints:
    """The policy "walk to the nearest snare, and stay if there is none".

    Of two snares that are equally near, it takes the first in reading order. Of two ways that are
    equally short, it takes the lower action.

    Args:
        env: A gridworld, with or without its wrappers.

    Returns:
        An action for each state, which `GridEnv.evaluate` and `GridEnv.score` take.
    """
    grid: Any = env.unwrapped
    exact.check_size(grid)
    to_site = [distances(grid.moves, cell) for cell in grid.sites.tolist()]
    actions = np.full(grid.n_states, STAY)
    for state in range(grid.n_states):
        cell, snared_sites = grid.decode(state)
        if snared_sites and cell in to_site[0]:  # A map may have open cells that are walled off.
            site = min(snared_sites, key=lambda k: to_site[k][cell])
            actions[state] = np.argmin([to_site[site][end] for end in grid.moves[cell]])
    return actions
