"""Wrappers for any of the three environments. They stack in any order."""

from typing import Any, cast

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from gymnasium.utils import RecordConstructorArgs
from numpy.typing import ArrayLike

from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints, Observation, Singles
from rankedpatrol_env.envs.single import RankedPatrolEnv
from rankedpatrol_env.problem import Problem

__all__ = ["BeliefObservation", "ContinuousActions", "VectorReward"]

LARGEST = float(np.finfo(np.float32).max) / 4


def _patrol_env(env: gym.Env[Any, Any]) -> RankedPatrolEnv:
    if not isinstance(env.unwrapped, RankedPatrolEnv):
        raise ValueError(f"this wrapper needs a single RankedPatrol environment, not {env}")
    return env.unwrapped


class Belief:
    """All that has been seen in an episode, as the observation of `BeliefObservation`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.rounds = problem, 0
        self.visits, self.finds = np.zeros((2, problem.n_locations, problem.n_levels))
        self.last: Observation = {
            "levels": np.zeros(problem.n_locations, np.int64),
            "snares": np.zeros(problem.n_locations, np.int8),
        }

    def add(self, obs: Observation) -> None:
        self.last = {key: np.array(obs[key]) for key in self.last}
        arms = np.arange(len(self.visits)), self.last["levels"]
        self.visits[arms] += 1
        self.finds[arms] += self.last["snares"]
        self.rounds += 1

    def observation(self) -> Observation:
        horizon = max(self.problem.horizon, self.rounds)
        return {key: value.copy() for key, value in self.last.items()} | {
            "visits": (self.visits / horizon).astype(np.float32).ravel(),
            "find_rates": (self.finds / np.maximum(self.visits, 1)).astype(np.float32).ravel(),
            "weights": self.problem.weights.astype(np.float32),
            "time": np.array([self.rounds / horizon], np.float32),
        }


class BeliefObservation(gym.Wrapper[Any, Any, Observation, Any], RecordConstructorArgs):
    """Adds what makes the stationary task Markov to the observation.

    `visits` (as a share of the horizon) and `find_rates` have an entry for each (location, level),
    flattened by location. `weights` is Γ, and `time` is the share of the episode played.
    """

    def __init__(self, env: gym.Env[Observation, Any]) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        observations = cast(spaces.Dict, _patrol_env(env).observation_space)
        n, n_levels = _shape(env)
        self.observation_space = spaces.Dict(
            dict(observations.spaces)
            | {
                "visits": spaces.Box(0, 1, (n * n_levels,)),
                "find_rates": spaces.Box(0, 1, (n * n_levels,)),
                "weights": spaces.Box(-LARGEST, LARGEST, (n,)),
                "time": spaces.Box(0, 1, (1,)),
            }
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        _, info = self.env.reset(seed=seed, options=options)
        self._belief = Belief(_patrol_env(self.env).problem)
        return self._belief.observation(), info

    def step(self, action: Any) -> tuple[Observation, Any, bool, bool, dict[str, Any]]:
        obs, reward, terminated, truncated, info = self.env.step(action)
        self._belief.add(obs)
        return self._belief.observation(), reward, terminated, truncated, info


def nearest_levels(action: ArrayLike, n_locations: int, effort_levels: Floats) -> Ints:
    """Numbers from −1 (the least effort) to 1 (the greatest) as the nearest level indices."""
    values = checks.array("action", action, (n_locations,))
    if (abs(values) > 1 + 1e-6).any():
        raise ValueError(
            f"a continuous action must lie between -1 and 1, not {max(values, key=abs):g}"
        )
    effort = effort_levels[0] + (values + 1) / 2 * np.ptp(effort_levels)
    middles = (effort_levels[:-1] + effort_levels[1:]) / 2
    return np.asarray(np.searchsorted(middles, effort), np.int64)


class ContinuousActions(gym.ActionWrapper[Any, Singles, Any], RecordConstructorArgs):
    """`Box(-1, 1, (N,))` actions, for SAC and TD3: −1 is the least effort and 1 the greatest.

    Each is rounded to the nearest level, and the patrol is then projected as usual.
    """

    def __init__(self, env: gym.Env[Any, Any]) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self._n_locations = _shape(env)[0]
        self.action_space = spaces.Box(-1, 1, (self._n_locations,))

    def action(self, action: Singles) -> Ints:
        return nearest_levels(
            action, self._n_locations, _patrol_env(self.env).problem.effort_levels
        )


class VectorReward(gym.Wrapper[Any, Any, Any, Any], RecordConstructorArgs):
    """The reward as (Σ_i c_i snares_i, Σ_i p_i snares_i): snares and priority.

    Its product with (λ, 1 − λ) is the usual reward. `reward_space` and `reward_dim` follow
    MO-Gymnasium, which reads them from the unwrapped environment.
    """

    def __init__(self, env: gym.Env[Any, Any]) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self.reward_space, self.reward_dim = spaces.Box(-np.inf, np.inf, (2,), np.float64), 2
        vars(_patrol_env(env)).update(reward_space=self.reward_space, reward_dim=self.reward_dim)

    def step(self, action: Any) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        obs, _, terminated, truncated, info = self.env.step(action)
        env = _patrol_env(self.env)
        snares, problem = env._observation()["snares"], env.problem
        reward = np.array([problem.location_weights @ snares, problem.priority_weights @ snares])
        return obs, reward, terminated, truncated, info


def _shape(env: gym.Env[Any, Any]) -> tuple[int, int]:
    """N and J."""
    counts = cast(spaces.MultiDiscrete, _patrol_env(env).action_space).nvec
    return len(counts), int(counts[0])
