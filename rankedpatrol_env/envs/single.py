"""The Gymnasium environments."""

import functools
import operator
import warnings
from typing import Any, ClassVar

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from rankedpatrol_env import rendering
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.envs import arguments, rewards
from rankedpatrol_env.envs.actions import continuous_space, level_space, move_space, nearest_levels
from rankedpatrol_env.envs.base import ParkEnv, refuse_to_change
from rankedpatrol_env.envs.dynamics import (
    BENEFIT,
    EXPECTED_SNARES,
    OBJECTIVE,
    PRIORITY,
    PROJECTED,
    REGRET,
    REWARD,
)
from rankedpatrol_env.envs.routes_simulator import RoutesSimulator
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.deterrence import Deterrence
from rankedpatrol_env.worlds.field import Field
from rankedpatrol_env.worlds.routes import Routes
from rankedpatrol_env.worlds.seasonal import Seasonal
from rankedpatrol_env.worlds.snares import Snares
from rankedpatrol_env.worlds.world import World


class RankedPatrolEnv(ParkEnv, gym.Env[Any, ArrayLike]):
    """`RankedPatrol-v0`: spread a budget of effort over a park whose snares stay where they are.

    docs/environments.md has the spaces, the reward and the info.

    Args:
        park: A family's name, a `Park`, or the path of a park file.
        park_seed: Which park of the family. With None, each reset draws one.
        n_locations, n_groups: For a family: by default 25, and the family's own.
        effort_levels: A count of even steps over 0 to 1, or increasing efforts. By default 11, or
            a given park's own.
        budget: The effort that a round's patrol may use.
        horizon: The rounds in an episode.
        lam: λ, from 0 (priority alone) to 1 (snares alone).
        priority_scale, group_weights, location_weights: s, α and c: by default N, ones and ones.
        observation: "dict", or "flat" or "belief" for one float32 `Box`.
        render_mode: "ansi", "rgb_array" or "human".
    """

    metadata = {"render_modes": list(rendering.MODES), "render_fps": 8}  # noqa: RUF012
    _action_space = staticmethod(level_space)

    def __init__(self, **settings: Any) -> None:
        self._set_up(1, settings)
        simulator = self._simulator
        self._renderer = rendering.Renderer(self.metadata["render_fps"])
        self.observation_space = self._observer.space
        self.action_space = self._action_space(simulator.first)
        self._shape = simulator.shape[1:]
        self._rounds_left: int | None = None
        self._luck_from: np.random.Generator | None = None  # The episode's generator.

    @property
    def problem(self) -> Problem:
        """What a planner knows."""
        if self._rounds_left is None and self._simulator.park_seed is None:
            warnings.warn(
                "with park_seed=None each reset draws a new park, so read `problem` after reset",
                stacklevel=2,
            )
        return self._simulator.problem(0)

    @property
    def park(self) -> Park:
        """The truth as the episode begins. Not for agents that are being scored."""
        return self._simulator.park(0)

    @park.setter
    def park(self, park: Park) -> None:
        refuse_to_change("park")

    def current_detection(self) -> Floats:
        """The true (N, J) curves of the coming round. Not for agents that are being scored.

        A world that couples its locations has no such curves, and raises a ValueError.
        """
        return self._simulator.detection(0)

    def current_worth(self) -> Floats:
        """What each (location, level) would add to the coming round's objective, before Γ.

        In most worlds that is `current_detection()`. Not for agents that are being scored.
        """
        return self._simulator.detection(0, scored=True)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """`options={"park_seed": k}` plays that park of the family, for this episode."""
        asked = arguments.asked_parks(self._simulator, options, ["park_seed"])
        super().reset(seed=None if seed is None else operator.index(seed))
        self._luck_from = self.np_random
        self._simulator.reset([0], [self._luck_from], asked)
        self._observer.reset([0])
        self._rounds_left = self._simulator.horizon
        if self.render_mode == "human":
            self.render()
        return self._observer.show(0), {}

    def step(self, action: ArrayLike) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        if not self._rounds_left:
            raise gym.error.ResetNeeded(
                "call reset() before the first step"
                if self._rounds_left is None
                else f"the episode ended at its horizon, round {self._simulator.horizon}; "
                "call reset() before the next step"
            )
        if self._np_random is not self._luck_from:  # As a tree search does, on its copies.
            self._luck_from = self.np_random
            self._simulator.change_luck(self._luck_from)
        results = self._simulator.play(action, self._shape).ravel()
        self._rounds_left -= 1
        self._observer.add()
        numbers = results.tolist()
        info = {
            "objective": numbers[OBJECTIVE],
            "regret": numbers[REGRET],
            "expected_snares": numbers[EXPECTED_SNARES],
            "priority": numbers[PRIORITY],
            "benefit": results[BENEFIT:],
            "projected": numbers[PROJECTED] > 0,
        }
        if self.render_mode == "human":
            self.render()
        return self._observer.show(0), numbers[REWARD], False, self._rounds_left == 0, info

    def render(self) -> Any:
        if self._rounds_left is None:
            raise gym.error.ResetNeeded("call reset() before render()")
        return self._renderer.render(self._simulator.scene(0), self.render_mode)

    def close(self) -> None:
        self._renderer.close()


class SeasonalEnv(RankedPatrolEnv):
    """`RankedPatrolSeasonal-v0`: the curves swing between two seasons' parks.

    Args:
        period: The rounds in a full cycle, or None for no seasons.
        amplitude: How far the curves swing, from 0 to 1.
        other_park: The other season. By default the riskiest location trades with the safest.
    """

    world = Seasonal


class DeterrenceEnv(RankedPatrolEnv):
    """`RankedPatrolDeterrence-v0`: poachers avoid patrolled ground, and drift back.

    Args:
        deterrence: The share of poaching that the greatest effort scares off.
        recovery: The share of what is missing that comes back in a round.
    """

    world = Deterrence


class FieldEnv(RankedPatrolEnv):
    """`RankedPatrolField-v0`: `RankedPatrol-v0` on 1,600 cells of 1 km², for 36 months."""

    world = Field


class SnaresEnv(RankedPatrolEnv):
    """`RankedPatrolSnares-v0`: snares stay until they are found, and a round counts those kept out.

    Args:
        detectability: The chance that the greatest effort finds a given snare.
        persistence: The share of standing snares that last another round.
        deterrence: The share of new snares that full fear prevents.
        memory: The share of fear that lasts another round.
        show_stock: Whether frames show the hidden stock.
    """

    world = Snares


class RoutesEnv(RankedPatrolEnv):
    """`RankedPatrolRoutes-v0`: `RankedPatrolField-v0`, with effort from walks out of posts.

    The action is every move of the round, by post, then walk, then step: 0 north, 1 east, 2 south,
    3 west or 4 stay. `problem.best_moves(values)` plans one. There is no `budget` argument.

    Args:
        posts: The locations where walks start and end, as indices or names. By default six.
        walks: From each post, in a round.
        walk_length: The steps in a walk.
    """

    world = Routes
    _action_space = staticmethod(move_space)
    _simulator: RoutesSimulator

    @property
    def posts(self) -> tuple[int, ...]:
        return self._simulator.first.posts

    def step(self, action: ArrayLike) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        obs, reward, terminated, truncated, info = super().step(action)
        info["routes"] = self._simulator.routes[0].copy()
        return obs, reward, terminated, truncated, info


class MultiObjectiveEnv(RankedPatrolEnv):
    """`RankedPatrolMO-v0`: the reward is the vector (snares, priority), for MO-Gymnasium."""

    reward_dim = 2

    @functools.cached_property
    def reward_space(self) -> spaces.Box:
        return rewards.reward_space(self._simulator, np.float32)

    def step(self, action: ArrayLike) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        obs, _, *rest = super().step(action)
        return obs, rewards.vector_reward(self._simulator)[0].astype(np.float32), *rest  # type: ignore[return-value]


class BeliefByDefault(World):
    """The paper's world, for the environments whose default observation is the belief."""

    defaults: ClassVar = {"observation": "belief"}


class ContinuousEnv(RankedPatrolEnv):
    """`RankedPatrolContinuous-v0`: `RankedPatrol-v0` for scripts that take only an id.

    The action is that of `wrappers.ContinuousActions`, and the observation is the belief.
    """

    world = BeliefByDefault
    _action_space = staticmethod(continuous_space)

    def step(self, action: ArrayLike) -> tuple[Any, Any, bool, bool, dict[str, Any]]:
        effort_levels = self._simulator.first.effort_levels
        return super().step(nearest_levels(action, self._shape, effort_levels))
