"""Gridworld policies: those that a user gives, in any form, and the rule `nearest_snare`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography.neighbours import MOVES, STAY
from rankedpatrol_env.gridworld import exact
from rankedpatrol_env.gridworld.rules import Rules, distances
from rankedpatrol_env.support import checks

Policy = ArrayLike | Mapping[int, Any] | Callable[[Any], Any]
N_ACTIONS = 5
RECHECKED = 500  # How many states a function is asked about twice.


def from_table(rules: Rules, policy: Policy) -> Floats:
    """(S, 5) probabilities from an array, a dict or a pandas table."""
    rows = _without_tensors(in_state_order("the policy", policy, rules.n_states))
    if not isinstance(rows, Sequence) or len(rows) != rules.n_states:
        found = f"{len(rows):,} entries" if isinstance(rows, Sequence) else type(rows).__name__
        raise ValueError(
            f"a policy is an action for each of the {rules.n_states:,} states, an array of "
            f"probabilities with shape ({rules.n_states}, {N_ACTIONS}), or a function of the "
            f"observation, not {found}"
        )
    return _as_probabilities(rows)


def in_state_order(name: str, table: Any, n_states: int) -> Any:
    """A dict or a pandas table, keyed by state, as a list. Anything else is left as it is."""
    if hasattr(table, "loc"):
        if not table.index.is_unique:
            raise ValueError(f"{name} lists a state twice")
        table = table.to_dict("index") if table.ndim == 2 else table.to_dict()
    if not isinstance(table, Mapping):
        return table
    if table.keys() != set(range(n_states)):
        raise ValueError(
            f"the keys of {name} must be the states from 0 to {n_states - 1}, and no others. "
            f"It has {len(table):,} keys"
        )
    return [table[state] for state in range(n_states)]


def _without_tensors(answer: Any) -> Any:
    """A dict of actions, an array or a tensor as Python's numbers, even if it tracks gradients."""
    if isinstance(answer, tuple) and len(answer) == 2 and answer[1] is None:
        raise ValueError(
            "the policy gave a pair, as Stable-Baselines3's predict does. Take its first part: "
            "model.predict(obs, deterministic=True)[0]"
        )
    if hasattr(answer, "keys"):
        return _in_action_order(answer)
    return answer.tolist() if hasattr(answer, "tolist") else answer


def _in_action_order(row: Any) -> list[Any]:
    """Probabilities by the action's number or name. An action that is left out has none."""
    labels = [str(label).lower() for label in row.keys()]  # noqa: SIM118 (a Series lists its values)
    for known in (list("01234"), MOVES):
        if len({*labels}.intersection(known)) == len(labels):
            chances = dict(zip(labels, dict(row).values(), strict=True))
            return [chances.get(action, 0) for action in known]
    raise ValueError(
        f"a policy's actions must be labelled 0 to 4, or {', '.join(MOVES)}, and not "
        f"{', '.join(labels[:6])}. To have a table read by position, pass its .to_numpy()"
    )


def _as_probabilities(rows: Sequence[Any]) -> Floats:
    """Each row is an action, or the probabilities of the five."""
    rows = [_in_action_order(row) if hasattr(row, "keys") else row for row in rows]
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


def from_function(rules: Rules, ask: Callable[[int], Any]) -> Floats:
    """Ask a function about every state. Refuse one that draws its actions at random."""
    chances = _as_probabilities([_one_answer(ask(state)) for state in range(rules.n_states)])
    for state in np.unique(np.linspace(0, rules.n_states - 1, RECHECKED, dtype=int)).tolist():
        cell, snared_sites = rules.decode(state)
        can_occur = cell not in rules.sites[snared_sites]  # The ranger never stands on a snare.
        if can_occur and abs(_one_answer(ask(state)) - chances[state]).max() > 1e-3:
            raise ValueError(
                f"the policy gave different answers for the same observation, in state {state}, so "
                "it has no exact score. If it explores or breaks ties at random, return the five "
                "probabilities instead, or choose greedily, as with "
                "model.predict(obs, deterministic=True)[0]"
            )
    return chances


def _one_answer(answer: Any) -> Any:
    """An action or five probabilities, perhaps in a batch of one, as five probabilities."""
    answer = np.squeeze(_without_tensors(answer))
    if answer.shape == (N_ACTIONS,):
        return answer
    return np.arange(N_ACTIONS) == checks.index("the policy's action", answer.tolist(), N_ACTIONS)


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
