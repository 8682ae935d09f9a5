"""Lets the gridworld score the episode that `gym.make` really plays."""

from typing import Any

import gymnasium as gym
from gymnasium.utils import RecordConstructorArgs


class HorizonFromTimeLimit(gym.Wrapper[Any, int, Any, int], RecordConstructorArgs):
    """Copies `max_episode_steps` to the environment's `horizon`, and does nothing else.

    `gym.make` gives that argument only to its `TimeLimit` wrapper. Without this, `evaluate` would
    add up 200 steps whatever the length of the episodes.
    """

    def __init__(self, env: gym.Env[Any, int]) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        if env.spec is not None and env.spec.max_episode_steps is not None:
            grid: Any = env.unwrapped
            grid.horizon = env.spec.max_episode_steps
