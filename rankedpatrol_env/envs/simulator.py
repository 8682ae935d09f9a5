"""The state of a batch of parks. The Gymnasium classes are thin faces on this."""

import dataclasses
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from rankedpatrol_env import checks
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.envs import kernels
from rankedpatrol_env.envs.dynamics import Dynamics
from rankedpatrol_env.envs.park_source import ParkSource, opposite_season
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.rendering.scene import Scene
from rankedpatrol_env.seeding import FIRST_TRAINING_SEED

INT64 = np.dtype(np.int64)


def patrol_spaces(n: int, n_levels: int) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    """One copy's observation and action spaces."""
    observations = spaces.Dict(
        levels=spaces.Box(0, n_levels - 1, (n,), np.int64), snares=spaces.MultiBinary(n)
    )
    return observations, spaces.MultiDiscrete([n_levels] * n)


class Simulator:
    """`n_copies` episodes. The rest are `gym.make`'s arguments: see docs/environments.md."""

    def __init__(
        self,
        n_copies: int,
        dynamics: Dynamics,
        /,
        park: Park | PathLike = "landscape",
        park_seed: int | None = 0,
        n_locations: int | None = None,
        n_groups: int | None = None,
        effort_levels: ArrayLike | None = None,
        budget: float = 5.0,
        horizon: int = 500,
        lam: float = 0.5,
        priority_scale: float | None = None,
        group_weights: ArrayLike | None = None,
        location_weights: ArrayLike | None = None,
    ) -> None:
        self.source = ParkSource(park, n_locations, n_groups, effort_levels)
        self.park_seed = None if park_seed is None else checks.whole("park_seed", park_seed)
        self.seasonal = dynamics.amplitude > 0
        self.other_source = self._other_source(dynamics)
        self.task: dict[str, Any] = {
            "budget": budget,
            "horizon": horizon,
            "lam": lam,
            "priority_scale": priority_scale,
            "group_weights": group_weights,
            "location_weights": location_weights,
        }
        first, problem, seasons = self._draw(self.park_seed or 0)
        n, levels = problem.n_locations, problem.effort_levels
        self.horizon = problem.horizon
        self.costs, self.capacity = Budget.of(levels, problem.budget, n)
        change = (dynamics.period, dynamics.amplitude, dynamics.deterrence, dynamics.recovery)
        self.rules = np.concatenate([change, levels / levels[-1]])

        self.parks, self.problems = [first] * n_copies, [problem] * n_copies
        n_parks = n_copies if self.park_seed is None else 1
        self.curves = np.empty((n_parks, *seasons.shape))
        self.coefficients = np.empty((n_parks, kernels.DENSITY + problem.n_groups, n))
        self.clocks = np.zeros((n_copies, 2), np.int64)
        self.clocks[:, kernels.ROUND] = self.horizon  # No copy plays before its reset.
        self.scores = np.zeros((n_copies, 2))
        self.activity = np.ones((n_copies, n))
        self.shape, self.result_shape = (n_copies, n), (n_copies, kernels.BENEFIT + first.n_groups)
        self.levels, self.snares = np.zeros(self.shape, np.int64), np.zeros(self.shape, np.int8)
        self._install(slice(None), problem, seasons)

    def _other_source(self, dynamics: Dynamics) -> ParkSource | None:
        if dynamics.other_park is None:
            return None
        try:
            return ParkSource(
                dynamics.other_park, self.source.n_locations, None, self.source.levels
            )
        except ValueError as error:
            raise ValueError(
                f"other_park must have the locations and effort levels of park: {error}"
            ) from None

    def _draw(self, seed: int) -> tuple[Park, Problem, Floats]:
        """A park, its problem, and its (seasons, N, J) curves."""
        seasons = [self.source.draw(seed)]
        if self.seasonal:
            other = self.other_source
            seasons.append(
                other.draw(seed, "other season") if other else opposite_season(seasons[0])
            )
        problem = Problem.from_park(seasons[0], **self.task)
        steepest = max(season.lipschitz or 0.0 for season in seasons)
        if steepest > problem.lipschitz:
            problem = dataclasses.replace(problem, lipschitz=steepest)
        return seasons[0], problem, np.array([season.detection for season in seasons])

    def _install(self, copies: int | slice, problem: Problem, seasons: Floats) -> None:
        rows = np.vstack([problem.weights, problem.priority_weights, problem.density])
        self.curves[copies], self.coefficients[copies] = seasons, rows
        self.scores[copies, kernels.OPTIMUM] = kernels.optimum(
            seasons[0], rows[kernels.WEIGHT], self.costs, self.capacity
        )

    def spaces(self) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
        return patrol_spaces(self.shape[1], len(self.costs))

    def reset(self, copy: int, rng: np.random.Generator) -> None:
        """Begin one copy's episode. Its luck, and any new park, come from two draws of `rng`."""
        noise_key, park_seed = rng.integers(FIRST_TRAINING_SEED, 2**63, 2).tolist()
        if self.park_seed is None:
            self.parks[copy], self.problems[copy], seasons = self._draw(park_seed)
            self._install(copy, self.problems[copy], seasons)
        self.clocks[copy] = 0, noise_key
        self.scores[copy, kernels.TOTAL_REGRET] = 0
        self.activity[copy] = 1
        self.levels[copy] = self.snares[copy] = 0

    def play(self, actions: ArrayLike, shape: tuple[int, ...]) -> Floats:
        """Play `actions`, which must have `shape`, into `levels` and `snares`; give the results."""
        if type(actions) is not np.ndarray or actions.dtype != INT64 or actions.shape != shape:
            actions = self._level_indices(actions, shape)
        levels: Ints = np.array(actions, order="C", ndmin=2)
        results = np.zeros(self.result_shape)
        if not kernels.play(
            levels,
            self.snares,
            results,
            self.clocks,
            self.scores,
            self.activity,
            self.curves,
            self.coefficients,
            self.rules,
            self.costs,
            self.capacity,
            self.horizon,
        ):
            self._level_indices(actions, shape)  # Raises, naming the level.
        self.levels = levels
        return results

    def _level_indices(self, actions: ArrayLike, shape: tuple[int, ...]) -> Ints:
        """The slow path: convert any other form of action, or say what is wrong with it."""
        try:
            return checks.indices("action", actions, shape, len(self.costs))
        except ValueError as error:
            raise ValueError(
                f"{error}. An action has length {shape[-1]}: a level index for each location"
            ) from None

    def detection(self, copy: int) -> Floats:
        """The (N, J) curves that one copy's next round will use."""
        seasons = self.curves[copy if len(self.curves) > 1 else 0]
        today = kernels.curves_of_round(seasons, self.rules, self.clocks[copy, kernels.ROUND])
        return np.asarray(self.activity[copy, :, None] * today)

    def scene(self, copy: int) -> Scene:
        """What a frame of one copy shows."""
        played = int(self.clocks[copy, kernels.ROUND])
        problem = self.problems[copy]
        return Scene(
            problem=problem,
            simulated=self.parks[copy].simulated or self.seasonal,
            round=played,
            effort=problem.effort_levels[self.levels[copy]] * (played > 0),
            snares=self.snares[copy] > 0,
            regret=float(self.scores[copy, kernels.TOTAL_REGRET]),
        )
