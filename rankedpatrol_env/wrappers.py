"""Wrappers for any of our environments. They stack in any order.

`ContinuousActions` and `VectorReward` also take a batch from `gym.make_vec`.
"""

from typing import Any, cast

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from gymnasium.utils import RecordConstructorArgs
from gymnasium.vector import VectorActionWrapper, VectorEnv, VectorWrapper
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike

from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints, Observation, Singles
from rankedpatrol_env.envs import observations, rewards
from rankedpatrol_env.envs.batched import RankedPatrolVectorEnv
from rankedpatrol_env.envs.simulator import Simulator
from rankedpatrol_env.envs.single import RankedPatrolEnv

__all__ = ["BeliefObservation", "ContinuousActions", "VectorReward"]


def _simulator(env: Any) -> Simulator:
    if not isinstance(getattr(env, "unwrapped", None), RankedPatrolEnv | RankedPatrolVectorEnv):
        raise ValueError(
            f"this wrapper needs a RankedPatrol environment or its native batch, not {env}. "
            "With SyncVectorEnv or AsyncVectorEnv, pass it in make_vec's wrappers="
        )
    simulator: Simulator = env.unwrapped._simulator
    return simulator


def belief_space(n: int, n_levels: int) -> spaces.Dict:
    """The observation space of `BeliefObservation`."""
    plain: Any = observations.observation_space("dict", n, n_levels)
    return spaces.Dict(
        dict(plain.spaces)
        | {
            "visits": spaces.Box(0, 1, (n * n_levels,)),
            "find_rates": spaces.Box(0, 1, (n * n_levels,)),
            "weights": spaces.Box(-observations.LARGEST, observations.LARGEST, (n,)),
            "time": spaces.Box(0, 1, (1,)),
        }
    )


class BeliefObservation(gym.Wrapper[Any, Any, Observation, Any], RecordConstructorArgs):
    """Adds what makes the stationary task Markov to the observation.

    `visits` (as a share of the horizon) and `find_rates` have an entry for each (location, level),
    flattened by location. `weights` is Γ, and `time` is the share of the episode played.
    """

    def __init__(self, env: gym.Env[Observation, Any]) -> None:
        problem = _simulator(env).first
        if isinstance(env, VectorEnv):
            raise ValueError(
                'this wrapper is for one environment; a batch takes observation="belief"'
            )
        space = belief_space(problem.n_locations, problem.n_levels)
        inner = getattr(env.observation_space, "spaces", None)
        if not isinstance(inner, dict) or any(
            inner.get(k) != space[k] for k in ("levels", "snares")
        ):
            raise ValueError(
                "BeliefObservation reads the plain Dict observation of levels and snares, not "
                f"{env.observation_space}. Apply it before other observation wrappers, or pass "
                'observation="belief" to gym.make instead'
            )
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self.observation_space = space

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        _, info = self.env.reset(seed=seed, options=options)
        problem = _simulator(self.env).problem(0)
        self._memory = observations.Memory(problem.weights, problem.effort_levels, problem.horizon)
        return self._memory.shown("wrapper"), info

    def step(self, action: Any) -> tuple[Observation, Any, bool, bool, dict[str, Any]]:
        obs, reward, terminated, truncated, info = self.env.step(action)
        self._memory.add(obs)
        return self._memory.shown("wrapper"), reward, terminated, truncated, info


def nearest_levels(action: ArrayLike, shape: tuple[int, ...], effort_levels: Floats) -> Ints:
    """Numbers from −1 (the least effort) to 1 (the greatest) as the nearest level indices."""
    values = checks.array("action", action, shape)
    if (abs(values) > 1 + 1e-6).any():
        raise ValueError(
            f"a continuous action must lie between -1 and 1, not {max(values.flat, key=abs):g}"
        )
    effort = effort_levels[0] + (values + 1) / 2 * np.ptp(effort_levels)
    middles = (effort_levels[:-1] + effort_levels[1:]) / 2
    return np.asarray(np.searchsorted(middles, effort), np.int64)


def _continuous_space(env: Any) -> Any:
    n = _simulator(env).shape[1]
    if env.action_space != env.unwrapped.action_space:
        raise ValueError(
            f"ContinuousActions hands level indices to what it wraps, not {env.action_space}"
        )
    return spaces.Box(-1, 1, (n,))


class ContinuousActions(gym.ActionWrapper[Any, Singles, Any], RecordConstructorArgs):
    """`Box(-1, 1, (N,))` actions, for SAC and TD3: −1 is the least effort and 1 the greatest.

    Each is rounded to the nearest level, and the patrol is then projected as usual.
    """

    def __new__(cls, env: Any = None) -> Any:
        return _BatchContinuousActions(env) if isinstance(env, VectorEnv) else super().__new__(cls)

    def __init__(self, env: Any) -> None:
        space = _continuous_space(env)
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self.action_space = space

    def action(self, action: Singles) -> Ints:
        simulator = _simulator(self.env)
        return nearest_levels(action, simulator.shape[1:], simulator.first.effort_levels)


class _BatchContinuousActions(VectorActionWrapper):
    def __init__(self, env: VectorEnv[Any, Any, Any]) -> None:
        super().__init__(env)
        self.single_action_space = space = _continuous_space(env)
        self.action_space = batch_space(space, env.num_envs)

    def actions(self, actions: Any) -> Any:
        simulator = _simulator(self.env)
        return nearest_levels(actions, simulator.shape, simulator.first.effort_levels)


def _declare_vector_reward(wrapper: Any) -> None:
    """MO-Gymnasium reads these from the unwrapped environment."""
    space = rewards.reward_space(_simulator(wrapper), np.float64)
    for env in (wrapper, wrapper.unwrapped):
        env.reward_space, env.reward_dim = space, 2


class VectorReward(gym.Wrapper[Any, Any, Any, Any], RecordConstructorArgs):
    """The reward as (Σ_i c_i snares_i, Σ_i p_i snares_i): snares and priority.

    Its product with (λ, 1 − λ) is the usual reward. It has a `reward_space` and a `reward_dim`.
    """

    def __new__(cls, env: Any = None) -> Any:
        return _BatchVectorReward(env) if isinstance(env, VectorEnv) else super().__new__(cls)

    def __init__(self, env: Any) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        _declare_vector_reward(self)

    def step(self, action: Any) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        obs, _, terminated, truncated, info = self.env.step(action)
        return obs, rewards.vector_reward(_simulator(self))[0], terminated, truncated, info


class _BatchVectorReward(VectorWrapper):
    def __init__(self, env: VectorEnv[Any, Any, Any]) -> None:
        super().__init__(env)
        _declare_vector_reward(self)
        self._batch = cast(RankedPatrolVectorEnv, env.unwrapped)
        self._batch._kept_reward = np.zeros((env.num_envs, 2))

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        obs, _, terminated, truncated, info = self.env.step(actions)
        return obs, self._batch._kept_reward, terminated, truncated, info
