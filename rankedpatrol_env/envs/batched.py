"""Many copies of an environment, played at once: what `gym.make_vec` builds."""

import functools
import operator
import warnings
from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from gymnasium.utils import seeding
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from rankedpatrol_env import checks, extras, rendering
from rankedpatrol_env.arrays import Bools, Floats
from rankedpatrol_env.envs import arguments, dynamics, rewards
from rankedpatrol_env.envs.actions import continuous_space, level_space, move_space, nearest_levels
from rankedpatrol_env.envs.base import ParkEnv
from rankedpatrol_env.envs.routes_simulator import RoutesSimulator
from rankedpatrol_env.envs.single import BeliefByDefault, RankedPatrolEnv
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.deterrence import Deterrence
from rankedpatrol_env.worlds.field import Field
from rankedpatrol_env.worlds.routes import Routes
from rankedpatrol_env.worlds.seasonal import Seasonal
from rankedpatrol_env.worlds.snares import Snares

extras.require_batches("a native batch")

from gymnasium.vector import AutoresetMode, VectorEnv  # noqa: E402

EVERY = slice(None)
INFO_ROWS = {
    "objective": dynamics.OBJECTIVE,
    "regret": dynamics.REGRET,
    "expected_snares": dynamics.EXPECTED_SNARES,
    "priority": dynamics.PRIORITY,
}
MASK_KEYS = [f"_{key}" for key in (*INFO_ROWS, "benefit", "projected")]


class RankedPatrolVectorEnv(ParkEnv, VectorEnv[Any, ArrayLike, NDArray[Any]]):
    """For the same seeds and actions, exactly what `SyncVectorEnv` gives.

    `max_episode_steps` truncates episodes before their horizon. The arguments after it are those
    of `RankedPatrolEnv`.
    """

    _action_space = staticmethod(level_space)
    # Gymnasium 1.2.0 closes a batch even if its constructor raised.
    _renderers: Sequence[rendering.Renderer] = ()

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        **settings: Any,
    ) -> None:
        self.num_envs = checks.whole("num_envs", num_envs, 1)
        self._set_up(self.num_envs, settings)
        simulator = self._simulator
        self._length = _episode_length(max_episode_steps, simulator.horizon)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.metadata = {**RankedPatrolEnv.metadata, "autoreset_mode": self.autoreset_mode}
        fps = self.metadata["render_fps"]
        self._renderers = [rendering.Renderer(fps) for _ in range(self.num_envs)]
        self.single_observation_space = self._observer.space
        self.single_action_space = self._action_space(simulator.first)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._generators: dict[int, np.random.Generator] = {}
        self._luck_from: np.random.Generator | None = None
        self._quiet_steps = 0  # No episode is over before this many more.
        # `VectorReward` asks for each step's to be kept here, since an autoreset loses the finds.
        self._kept_reward: Floats | None = None

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What a planner knows, for each copy's current episode."""
        return tuple(map(self._simulator.problem, range(self.num_envs)))

    @property
    def parks(self) -> tuple[Park, ...]:
        """Each copy's truth. Not for agents that are being scored."""
        return tuple(map(self._simulator.park, range(self.num_envs)))

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Any, dict[str, Any]]:
        """Copy i gets seed + i, or its own from a list.

        `options["reset_mask"]` picks copies, and `options["park_seed"]` one park, or one a copy.
        """
        asked = arguments.asked_parks(self._simulator, options, ["park_seed", "reset_mask"])
        seeds: Sequence[int | None]
        if seed is None:
            self._follow_np_random()
            seeds = [None] * self.num_envs
        elif isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            self._luck_from = self._np_random
            seeds = range(int(seed), int(seed) + self.num_envs)
        else:
            seeds, self._luck_from = seed, self._np_random
        if len(seeds) != self.num_envs:
            raise ValueError(f"there are {len(seeds)} seeds for {self.num_envs} environments")
        mask = (options or {}).get("reset_mask", np.ones(self.num_envs))
        copies = np.flatnonzero(checks.indices("reset_mask", mask, (self.num_envs,), 2)).tolist()
        for copy in copies:
            own = seeds[copy]
            if own is not None or copy not in self._generators:
                self._generators[copy], _ = seeding.np_random(
                    None if own is None else operator.index(own)
                )
        self._restart(copies, asked and [asked[copy] for copy in copies])
        return self._observation(), {}

    def step(self, actions: ArrayLike) -> tuple[Any, Floats, Bools, Bools, dict[str, Any]]:
        simulator, mode = self._simulator, self.autoreset_mode
        if len(self._generators) < self.num_envs:
            raise gym.error.ResetNeeded("call reset() before the first step")
        ended = [] if self._quiet_steps > 0 else self._ended().nonzero()[0].tolist()
        if mode is AutoresetMode.DISABLED and ended:
            raise gym.error.ResetNeeded(
                f"the episodes of copies {ended} have ended; "
                'call reset(options={"reset_mask": ...}) before the next step'
            )
        self._follow_np_random()
        results = simulator.play(actions, simulator.shape)
        self._quiet_steps -= 1
        self._observer.add()
        reward = self._reward(results)
        if self._kept_reward is not None:
            self._kept_reward = rewards.vector_reward(simulator)
            self._kept_reward[ended] = 0
        terminated, truncated = np.zeros((2, self.num_envs), np.bool_)
        played = ~truncated
        if ended:  # Their round does not count: for them, this step is the reset.
            reward[ended], played[ended] = 0, False
            self._restart(ended)
        if self._quiet_steps <= 0:
            truncated = self._ended()
            if mode is AutoresetMode.SAME_STEP and truncated.any():
                info = self._info(results, ~truncated) | self._final_info(results, truncated)
                self._restart(truncated.nonzero()[0].tolist())
                return self._observation(), reward, terminated, truncated, info
        return self._observation(), reward, terminated, truncated, self._info(results, played)

    def _ended(self) -> Bools:
        """The copies whose episodes are over. It notes how long it need not be asked again."""
        t = self._simulator.now.t
        self._quiet_steps = self._length - int(t.max())
        return t >= self._length

    def _reward(self, results: Floats) -> NDArray[Any]:
        return np.asarray(results[dynamics.REWARD])

    def _follow_np_random(self) -> None:
        """If `np_random` was set, draw all luck from it: of these episodes and of later ones."""
        rng = self._np_random
        if rng is not self._luck_from and rng is not None and self._np_random_seed == -1:
            self._luck_from = rng
            self._simulator.change_luck(rng)
            seeds = rng.integers(2**63, size=self.num_envs)
            self._generators.update(enumerate(map(np.random.default_rng, seeds)))

    def _restart(self, copies: list[int], asked: list[int] | None = None) -> None:
        if copies:
            self._simulator.reset(copies, [self._generators[copy] for copy in copies], asked)
            self._observer.reset(copies)

    def _observation(self) -> Any:
        if self.render_mode == "human":
            self.render()
        return self._observer.show(EVERY)

    def _info(self, results: Floats, mask: Bools) -> dict[str, Any]:
        """The step info of the copies in `mask`, with Gymnasium's `_key` masks."""
        count = np.count_nonzero(mask)
        if not count:
            return {}
        if count < len(mask):
            results = np.where(mask, results, 0.0)
        info: dict[str, Any] = {key: results[row] for key, row in INFO_ROWS.items()}
        info["benefit"] = results[dynamics.BENEFIT :].T
        info["projected"] = results[dynamics.PROJECTED] > 0
        for key in MASK_KEYS:
            info[key] = mask.copy()
        return info

    def _final_info(self, results: Floats, ended: Bools) -> dict[str, Any]:
        last = np.full(self.num_envs, None, dtype=object)
        for copy in np.flatnonzero(ended).tolist():
            last[copy] = self._observer.show(copy)
        return {
            "final_obs": last,
            "_final_obs": ended.copy(),
            "final_info": self._info(results, ended),
            "_final_info": ended.copy(),
        }

    def render(self) -> tuple[Any, ...]:
        if len(self._generators) < self.num_envs:
            raise gym.error.ResetNeeded("call reset() before render()")
        scene, mode = self._simulator.scene, self.render_mode
        return tuple(renderer.render(scene(k), mode) for k, renderer in enumerate(self._renderers))

    def close_extras(self, **kwargs: Any) -> None:
        for renderer in self._renderers:
            renderer.close()


def _episode_length(limit: int | None, horizon: int) -> int:
    """The rounds of an episode under `max_episode_steps`."""
    if limit is None or limit == -1:
        return horizon
    if checks.whole("max_episode_steps", limit, 1) > horizon:
        warnings.warn(
            f"max_episode_steps={limit} has no effect, because each episode ends at its horizon, "
            f"round {horizon}. For longer episodes, pass horizon={limit}",
            stacklevel=3,
        )
    return min(int(limit), horizon)


class SeasonalVectorEnv(RankedPatrolVectorEnv):
    world = Seasonal


class DeterrenceVectorEnv(RankedPatrolVectorEnv):
    world = Deterrence


class FieldVectorEnv(RankedPatrolVectorEnv):
    world = Field


class SnaresVectorEnv(RankedPatrolVectorEnv):
    world = Snares


class RoutesVectorEnv(RankedPatrolVectorEnv):
    world = Routes
    _action_space = staticmethod(move_space)
    _simulator: RoutesSimulator

    @property
    def posts(self) -> tuple[int, ...]:
        return self._simulator.first.posts

    def _info(self, results: Floats, mask: Bools) -> dict[str, Any]:
        if info := super()._info(results, mask):
            info |= {"routes": self._simulator.routes * mask[:, None, None], "_routes": mask.copy()}
        return info


class MultiObjectiveVectorEnv(RankedPatrolVectorEnv):
    reward_dim = 2

    @functools.cached_property
    def reward_space(self) -> spaces.Box:
        """One copy's."""
        return rewards.reward_space(self._simulator, np.float32)

    def _reward(self, results: Floats) -> NDArray[Any]:
        return rewards.vector_reward(self._simulator).astype(np.float32)


class ContinuousVectorEnv(RankedPatrolVectorEnv):
    world = BeliefByDefault
    _action_space = staticmethod(continuous_space)

    def step(self, actions: ArrayLike) -> tuple[Any, Floats, Bools, Bools, dict[str, Any]]:
        simulator = self._simulator
        return super().step(nearest_levels(actions, simulator.shape, simulator.first.effort_levels))
