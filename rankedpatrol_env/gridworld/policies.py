"""Reads a gridworld policy from any form that a user may give: a table, a dict or a function."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.gridworld import exact
from rankedpatrol_env.support import checks

if TYPE_CHECKING:
    from rankedpatrol_env.gridworld.env import GridEnv

Policy = ArrayLike | Mapping[int, Any] | Callable[[Any], Any]
N_ACTIONS = 5
RECHECKED = 500  # How many states a function is asked about twice.


def probabilities(env: "GridEnv", policy: Policy) -> Floats:
    """A policy in any form, as (S, 5) probabilities."""
    exact.check_size(env)
    if callable(policy):
        return _from_function(env, policy)
    rows = _without_tensors(in_state_order("the policy", policy, env.n_states))
    if not isinstance(rows, Sequence) or len(rows) != env.n_states:
        found = f"{len(rows):,} entries" if isinstance(rows, Sequence) else type(rows).__name__
        raise ValueError(
            f"a policy is an action for each of the {env.n_states:,} states, an array of "
            f"probabilities with shape ({env.n_states}, {N_ACTIONS}), or a function of the "
            f"observation, not {found}"
        )
    return _as_probabilities(rows)


def in_state_order(name: str, table: Any, n_states: int) -> Any:
    """A dict or a pandas table, keyed by state, as a list. Anything else is left as it is."""
    if hasattr(table, "loc"):
        table = dict(zip(table.index, table.to_numpy(), strict=True))
    if not isinstance(table, Mapping):
        return table
    if table.keys() != set(range(n_states)):
        raise ValueError(
            f"the keys of {name} must be the states from 0 to {n_states - 1}, and no others. "
            f"It has {len(table):,} keys"
        )
    return [table[state] for state in range(n_states)]


def _without_tensors(answer: Any) -> Any:
    """An array or a tensor as Python's numbers, even if it tracks gradients."""
    if isinstance(answer, tuple) and len(answer) == 2 and answer[1] is None:
        raise ValueError(
            "the policy gave a pair, as Stable-Baselines3's predict does. Take its first part: "
            "model.predict(obs, deterministic=True)[0]"
        )
    return answer.tolist() if hasattr(answer, "tolist") else answer


def _as_probabilities(rows: Sequence[Any]) -> Floats:
    """Each row is an action, or the probabilities of the five."""
    if isinstance(rows[0], Mapping):
        rows = [[row.get(action, 0) for action in range(N_ACTIONS)] for row in rows]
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
    """Ask the function about every state. Refuse one that draws its actions at random."""
    observations = env.all_observations()

    def ask(state: int) -> Any:
        env.s = state  # Some functions read the state from the environment.
        # An index is handed over as the int that `step` gives.
        return _one_answer(policy(state if observations.ndim == 1 else observations[state].copy()))

    state_before = env.s
    try:
        chances = _as_probabilities([ask(state) for state in range(env.n_states)])
        for state in np.unique(np.linspace(0, env.n_states - 1, RECHECKED, dtype=int)).tolist():
            cell, snared_sites = env.decode(state)
            can_occur = cell not in env.sites[snared_sites]  # The ranger never stands on a snare.
            if can_occur and abs(ask(state) - chances[state]).max() > 1e-3:
                raise ValueError(
                    f"the policy gave different answers for the same observation, in state {state}"
                    ", so it has no exact score. If it explores or breaks ties at random, return "
                    "the five probabilities instead, or choose greedily, as with "
                    "model.predict(obs, deterministic=True)[0]"
                )
    finally:
        env.s = state_before
    return chances


def _one_answer(answer: Any) -> Any:
    """An action or five probabilities, perhaps in a batch of one, as five probabilities."""
    answer = np.squeeze(_without_tensors(answer))
    if answer.shape == (N_ACTIONS,):
        return answer
    return np.arange(N_ACTIONS) == checks.index("the policy's action", answer.tolist(), N_ACTIONS)
