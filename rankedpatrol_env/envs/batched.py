"""Many copies of an environment in one compiled call: what `gym.make_vec` builds."""

import operator
from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from rankedpatrol_env import checks, rendering
from rankedpatrol_env.arrays import Bools, Floats, Observation
from rankedpatrol_env.envs import kernels
from rankedpatrol_env.envs.single import (
    DeterrenceEnv,
    FieldEnv,
    RankedPatrolEnv,
    SeasonalEnv,
    build_simulator,
)
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem

INFO_COLUMNS = {
    "objective": kernels.OBJECTIVE,
    "regret": kernels.REGRET,
    "expected_snares": kernels.EXPECTED_SNARES,
    "priority": kernels.PRIORITY,
}


class RankedPatrolVectorEnv(VectorEnv[Observation, ArrayLike, NDArray[Any]]):
    """For the same seeds and actions, exactly what `SyncVectorEnv` gives.

    Takes `num_envs`, `autoreset_mode` and the single environment's arguments.
    """

    single: type[RankedPatrolEnv] = RankedPatrolEnv

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: str | None = None,
        **arguments: Any,
    ) -> None:
        self.num_envs = checks.whole("num_envs", num_envs, 1)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.metadata = {**self.single.metadata, "autoreset_mode": self.autoreset_mode}
        self.render_mode = render_mode
        fps = self.metadata["render_fps"]
        self._renderers = [rendering.Renderer(render_mode, fps) for _ in range(self.num_envs)]
        self._simulator = build_simulator(self.num_envs, self.single, arguments)
        self.single_observation_space, self.single_action_space = self._simulator.spaces()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._generators: dict[int, np.random.Generator] = {}

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What a planner knows, for each copy's current episode."""
        return tuple(self._simulator.problems)

    @property
    def parks(self) -> tuple[Park, ...]:
        """Each copy's truth. Not for agents that are being scored."""
        return tuple(self._simulator.parks)

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Observation, dict[str, Any]]:
        """Copy i gets seed + i, or its own from a list. `options["reset_mask"]` picks copies."""
        seeds: Sequence[int | None]
        if seed is None:
            seeds = [None] * self.num_envs
        elif isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = range(int(seed), int(seed) + self.num_envs)
        else:
            seeds = seed
        if len(seeds) != self.num_envs:
            raise ValueError(f"there are {len(seeds)} seeds for {self.num_envs} environments")
        mask = (options or {}).get("reset_mask", np.ones(self.num_envs))
        for copy in np.flatnonzero(
            checks.indices("reset_mask", mask, (self.num_envs,), 2)
        ).tolist():
            own = seeds[copy]
            if own is not None or copy not in self._generators:
                self._generators[copy], _ = seeding.np_random(
                    None if own is None else operator.index(own)
                )
            self._simulator.reset(copy, self._generators[copy])
        return self._observation(), {}

    def step(self, actions: ArrayLike) -> tuple[Observation, Floats, Bools, Bools, dict[str, Any]]:
        simulator, mode = self._simulator, self.autoreset_mode
        if len(self._generators) < self.num_envs:
            raise gym.error.ResetNeeded("call reset() before the first step")
        resting = self._ended()
        if mode is AutoresetMode.DISABLED and resting.any():
            raise gym.error.ResetNeeded(
                f"the episodes of copies {np.flatnonzero(resting).tolist()} have ended; "
                'call reset(options={"reset_mask": ...}) before the next step'
            )
        results = simulator.play(actions, simulator.shape)
        self._restart(resting)
        truncated = self._ended()
        if mode is AutoresetMode.SAME_STEP and truncated.any():
            info = _info(results, ~truncated) | self._final_info(results, truncated)
            self._restart(truncated)
        else:
            info = _info(results, ~resting)
        rewards = results[:, kernels.REWARD].copy()
        return self._observation(), rewards, np.zeros(self.num_envs, np.bool_), truncated, info

    def _ended(self) -> Bools:
        return np.asarray(self._simulator.clocks[:, kernels.ROUND] >= self._simulator.horizon)

    def _restart(self, copies: Bools) -> None:
        for copy in np.flatnonzero(copies).tolist():
            self._simulator.reset(copy, self._generators[copy])

    def _observation(self) -> Observation:
        if self.render_mode == "human":
            self.render()
        return {"levels": self._simulator.levels.copy(), "snares": self._simulator.snares.copy()}

    def _final_info(self, results: Floats, ended: Bools) -> dict[str, Any]:
        last = self._observation()
        observations = np.full(self.num_envs, None, dtype=object)
        for copy in np.flatnonzero(ended):
            observations[copy] = {key: value[copy] for key, value in last.items()}
        return {
            "final_obs": observations,
            "_final_obs": ended.copy(),
            "final_info": _info(results, ended),
            "_final_info": ended.copy(),
        }

    def render(self) -> tuple[Any, ...]:
        if len(self._generators) < self.num_envs:
            raise gym.error.ResetNeeded("call reset() before render()")
        scene = self._simulator.scene
        return tuple(renderer.render(scene(k)) for k, renderer in enumerate(self._renderers))

    def close_extras(self, **kwargs: Any) -> None:
        for renderer in self._renderers:
            renderer.close()


def _info(results: Floats, mask: Bools) -> dict[str, Any]:
    """The step info of the copies in `mask`, with Gymnasium's `_key` masks."""
    if not mask.any():
        return {}
    if not mask.all():
        results = np.where(mask[:, None], results, 0.0)
    info: dict[str, Any] = {key: results[:, k].copy() for key, k in INFO_COLUMNS.items()}
    info["benefit"] = results[:, kernels.BENEFIT :].copy()
    info["projected"] = results[:, kernels.PROJECTED] > 0
    return info | {f"_{key}": mask.copy() for key in info}


class SeasonalVectorEnv(RankedPatrolVectorEnv):
    single = SeasonalEnv


class DeterrenceVectorEnv(RankedPatrolVectorEnv):
    single = DeterrenceEnv


class FieldVectorEnv(RankedPatrolVectorEnv):
    single = FieldEnv
