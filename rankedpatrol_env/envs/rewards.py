"""The reward as a vector: snares and priority, for multi-objective learners."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gymnasium import spaces

from rankedpatrol_env import objective
from rankedpatrol_env.simulation.simulator import Simulator


def vector_step(simulator: Simulator, step: Callable[[Any], Any], action: Any, dtype: Any) -> Any:
    """`step(action)`, with (Σ_i c_i snares_i, Σ_i p_i snares_i) for its reward.

    It sums over the rounds that were really played, which wrappers can make none, or several.
    """
    simulator.listeners.append([])
    try:
        obs, _, terminated, truncated, info = step(action)
    finally:
        rounds = simulator.listeners.pop()
    vector = np.zeros((simulator.shape[0], 2))
    for parks, paid in rounds:
        vector[:, 0] += (simulator.first.location_weights * paid).sum(axis=1)
        vector[:, 1] += (parks.priority_weights * paid).sum(axis=1)
    return obs, vector.reshape(*simulator.batch, 2).astype(dtype), terminated, truncated, info


def reward_space(simulator: Simulator, dtype: type[np.floating]) -> spaces.Box:
    """Bounds for every park that the simulator can draw. A world's own score has none."""
    if "score" in simulator.world.overridden:
        return spaces.Box(-np.inf, np.inf, (2,), dtype)
    # Priority is a weighted sum of the groups' benefits, each of which lies between 0 and 1.
    by_group = objective.priority_weights(
        np.eye(simulator.first.n_groups), *simulator.priority_terms
    )
    parts = simulator.first.location_weights, by_group
    low, high = (np.array([side(x, 0).sum() for x in parts]) for side in (np.minimum, np.maximum))
    margin = 1e-6 * np.maximum(high - low, 1)  # For rounding.
    low, high = low - margin * (low < 0), high + margin
    return spaces.Box(low.astype(dtype), high.astype(dtype), dtype=dtype)


def declare_vector_reward(wrapper: Any, simulator: Simulator) -> None:
    """MO-Gymnasium reads these from the unwrapped environment."""
    space = reward_space(simulator, np.float64)
    for env in (wrapper, wrapper.unwrapped):
        env.reward_space, env.reward_dim = space, 2
