"""The Gymnasium environments."""

import inspect
import operator
import warnings
from collections.abc import Callable
from typing import Any, ClassVar

import gymnasium as gym
from numpy.typing import ArrayLike

from rankedpatrol_env import rendering
from rankedpatrol_env.arrays import Floats, Observation
from rankedpatrol_env.envs import dynamics
from rankedpatrol_env.envs.kernels import BENEFIT
from rankedpatrol_env.envs.simulator import Simulator
from rankedpatrol_env.families import FAMILIES
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem


def build_simulator(
    n_copies: int, env: "type[RankedPatrolEnv]", arguments: dict[str, Any]
) -> Simulator:
    """Give the recipe of the dynamics the arguments that it names, and the simulator the rest."""
    recipe, arguments = env.recipe, env.defaults | arguments
    if isinstance(arguments["park"], str) and arguments["park"] in FAMILIES:
        arguments = env.family_defaults | arguments
    own = inspect.signature(recipe).parameters
    change = recipe(**{name: value for name, value in arguments.items() if name in own})
    rest = {name: value for name, value in arguments.items() if name not in own}
    return Simulator(n_copies, change, **rest)


class RankedPatrolEnv(gym.Env[Observation, ArrayLike]):
    """`RankedPatrol-v0`: spread a budget of effort over a park whose snares stay where they are.

    Arguments, all by keyword: `park`, `park_seed`, `n_locations`, `n_groups`, `effort_levels`,
    `budget`, `horizon`, `lam`, `priority_scale`, `group_weights`, `location_weights` and
    `render_mode`. They, the spaces, the reward and the info are in docs/environments.md.
    """

    metadata = {"render_modes": list(rendering.MODES), "render_fps": 8}  # noqa: RUF012
    recipe: Callable[..., dynamics.Dynamics] = staticmethod(dynamics.stationary)
    defaults: ClassVar[dict[str, Any]] = {
        "park": "landscape", "budget": 5.0, "horizon": 500, "lam": 0.5
    }  # fmt: skip
    family_defaults: ClassVar[
        dict[str, Any]
    ] = {}  # A user's park has a size and levels of its own.

    def __init__(self, *, render_mode: str | None = None, **arguments: Any) -> None:
        self._renderer = rendering.Renderer(render_mode, self.metadata["render_fps"])
        self.render_mode = render_mode
        self._simulator = build_simulator(1, type(self), arguments)
        self.observation_space, self.action_space = self._simulator.spaces()
        self._shape = self._simulator.shape[1:]
        self._rounds_left: int | None = None

    @property
    def problem(self) -> Problem:
        """What a planner knows."""
        if self._rounds_left is None and self._simulator.park_seed is None:
            warnings.warn(
                "with park_seed=None each reset draws a new park, so read `problem` after reset",
                stacklevel=2,
            )
        return self._simulator.problems[0]

    @property
    def park(self) -> Park:
        """The truth as the episode begins. Not for agents that are being scored."""
        return self._simulator.parks[0]

    def current_detection(self) -> Floats:
        """The true (N, J) curves of the coming round. Not for agents that are being scored."""
        return self._simulator.detection(0)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=None if seed is None else operator.index(seed))
        self._simulator.reset(0, self.np_random)
        self._rounds_left = self._simulator.horizon
        if self.render_mode == "human":
            self.render()
        return self._observation(), {}

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._rounds_left:
            raise gym.error.ResetNeeded(
                "call reset() before the first step"
                if self._rounds_left is None
                else f"the episode ended at its horizon, round {self._simulator.horizon}; "
                "call reset() before the next step"
            )
        results = self._simulator.play(action, self._shape)
        self._rounds_left -= 1
        reward, objective, regret, expected_snares, priority, projected, *_ = results.tolist()[0]
        info = {
            "objective": objective,
            "regret": regret,
            "expected_snares": expected_snares,
            "priority": priority,
            "benefit": results[0, BENEFIT:],
            "projected": projected > 0,
        }
        if self.render_mode == "human":
            self.render()
        return self._observation(), reward, False, self._rounds_left == 0, info

    def _observation(self) -> Observation:
        simulator = self._simulator
        return {"levels": simulator.levels[0].copy(), "snares": simulator.snares[0].copy()}

    def render(self) -> Any:
        if self._rounds_left is None:
            raise gym.error.ResetNeeded("call reset() before render()")
        return self._renderer.render(self._simulator.scene(0))

    def close(self) -> None:
        self._renderer.close()


class SeasonalEnv(RankedPatrolEnv):
    """`RankedPatrolSeasonal-v0`: the curves swing between two seasons' parks.

    Further arguments: `period`, `amplitude` and `other_park`.
    """

    recipe = staticmethod(dynamics.seasonal)


class DeterrenceEnv(RankedPatrolEnv):
    """`RankedPatrolDeterrence-v0`: poachers avoid patrolled ground, and drift back.

    Further arguments: `deterrence` and `recovery`.
    """

    recipe = staticmethod(dynamics.deterred)


class FieldEnv(RankedPatrolEnv):
    """`RankedPatrolField-v0`: `RankedPatrol-v0` on 1,600 cells of 1 km², for 36 months."""

    defaults: ClassVar = {"park": "field", "budget": 480.0, "horizon": 36, "lam": 0.8}
    family_defaults: ClassVar = {"n_locations": 1600, "effort_levels": (0, 1, 2, 4, 8)}
