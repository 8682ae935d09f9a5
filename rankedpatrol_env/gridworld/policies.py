"""Policies for the gridworld: the forms that a user may give, and a rule to compare with."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.gridworld import exact

if TYPE_CHECKING:
    from rankedpatrol_env.gridworld.env import GridEnv

Policy = ArrayLike | Mapping[int, Any] | Callable[[Any], Any]
N_ACTIONS, STAY = 5, 4
RECHECKED = 500  # How many states a function is asked about twice.


def probabilities(env: "GridEnv", policy: Policy) -> Floats:
    """A policy in any form, as (S, 5) probabilities."""
    exact.check_size(env)
    if callable(policy):
        return _from_function(env, policy)
    if isinstance(policy, Mapping):
        for state in range(env.n_states):
            if state not in policy:
                raise ValueError(f"the policy has no entry for state {state}; it needs every state")
        policy = [policy[state] for state in range(env.n_states)]
    return _from_table(_plain(policy), env.n_states)


def _plain(answer: Any) -> Any:
    """A tensor as plain numbers, even if it tracks gradients."""
    if isinstance(answer, tuple) and len(answer) == 2 and answer[1] is None:
        raise ValueError(
            "the policy gave a pair, as Stable-Baselines3's predict does. Take its first part: "
            "model.predict(obs, deterministic=True)[0]"
        )
    return answer.tolist() if hasattr(answer, "tolist") else answer


def _from_table(table: Any, n_states: int) -> Floats:
    rows = table if isinstance(table, Sequence) else ()
    if len(rows) != n_states:
        raise ValueError(
            f"a policy is an action for each of the {n_states:,} states, an array of probabilities "
            f"with shape ({n_states}, {N_ACTIONS}), or a function of the observation. This "
            f"{type(table).__name__} has {len(rows):,} entries"
        )
    return _as_probabilities(rows)


def _as_probabilities(rows: Sequence[Any]) -> Floats:
    """Each row is an action, or the probabilities of the five."""
    if np.ndim(rows[0]) == 0:
        return np.eye(N_ACTIONS)[checks.indices("policy", rows, ("S",), N_ACTIONS)]
    chances = checks.array("policy", rows, ("S", N_ACTIONS))
    totals = chances.sum(axis=1)
    wrong = (chances < 0).any(axis=1) | (abs(totals - 1) > 1e-4)  # Networks round to float32.
    if wrong.any():
        state = int(wrong.argmax())
        raise ValueError(
            f"the policy gives {chances[state].round(4).tolist()} in state {state}. Probabilities "
            "must not be negative, and must sum to 1. If these are action values, take their argmax"
        )
    return np.asarray(chances / totals[:, None])


def _from_function(env: "GridEnv", policy: Callable[[Any], Any]) -> Floats:
    """A function that draws its actions would be marked on one draw, so it is refused."""

    def ask(observations: Any) -> Floats:
        # An index is handed over as the int that `step` gives.
        each = observations.tolist() if observations.ndim == 1 else observations.copy()
        return np.array([_one_answer(policy(observation)) for observation in each])

    observations = env.all_observations()
    chances = _as_probabilities(ask(observations).tolist())
    again = np.linspace(0, env.n_states - 1, RECHECKED).astype(np.int64)
    if not np.allclose(ask(observations[again]), chances[again], atol=1e-3):
        raise ValueError(
            "the policy gave different answers for the same observation, so it has no exact mark. "
            "Return the five probabilities in place of a drawn action, or choose greedily, as with "
            "model.predict(obs, deterministic=True)[0]"
        )
    return chances


def _one_answer(answer: Any) -> Any:
    """An action or five probabilities, perhaps in a batch of one, as five probabilities."""
    answer = np.squeeze(_plain(answer))
    if answer.shape == (N_ACTIONS,):
        return answer
    return np.arange(N_ACTIONS) == checks.index("the policy's action", answer.tolist(), N_ACTIONS)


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
    """The rule "walk to the nearest snare, and stay if there is none", as an action for each state.

    Of two snares that are equally near, it takes the first in reading order. Of two ways that are
    equally short, it takes the lower action.

    Args:
        env: A gridworld, with or without its wrappers.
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
