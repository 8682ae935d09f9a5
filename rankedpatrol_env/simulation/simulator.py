"""The state of a batch of episodes. The Gymnasium classes are thin faces on this."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import objective
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.families.source import ParkSource
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.optima import optima
from rankedpatrol_env.oracle.projection import LevelOutOfRangeError
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem, priority_terms
from rankedpatrol_env.rendering.scene import Scene
from rankedpatrol_env.simulation import coming_round, dynamics, kernels
from rankedpatrol_env.simulation.checked import checked
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.compiled import twins
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED
from rankedpatrol_env.worlds.changing_risk import ChangingRisk
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import World

INT64 = np.dtype(np.int64)
SEEDS = FIRST_TRAINING_SEED, 2**63

play_round = twins(dynamics.play_round, kernels.play_round)


class _Drawn(NamedTuple):
    """New parks, in the shapes of `Round`, with the world's first state on each."""

    curves: Floats
    weights: Floats
    priority_weights: Floats
    density: Floats
    optimum: Floats
    start: Floats


class Simulator:
    """`n_copies` episodes of one world. `task` holds the arguments of `Problem.from_park`."""

    def __init__(
        self,
        n_copies: int,
        world: World,
        source: ParkSource,
        park_seed: int | None,
        task: dict[str, Any],
    ) -> None:
        self.world, self.source, self._task = world, source, task
        self.park_seed = None if park_seed is None else checks.whole("park_seed", park_seed)
        self._checked_world, self._moves = checked(world), "move" in world.overridden
        self._seeds = [self.park_seed or 0] * n_copies  # Of each copy's park.
        self._described: dict[int, tuple[Park, Problem]] = {}  # By seed, once somebody asks.
        self.first = first = self.problem(0)
        self.shape, self.horizon = (n_copies, first.n_locations), first.horizon
        self._results_shape = dynamics.BENEFIT + first.n_groups, n_copies
        self.priority_terms = priority_terms(
            first.n_groups, first.n_locations, task["priority_scale"], task["group_weights"]
        )
        budget = Budget.of(first.effort_levels, first.budget, first.n_locations)
        self.now = Round(self.shape, first.effort_levels, budget)
        # A new array of this size would cost a large batch more than its arithmetic does.
        self._spare_levels = np.zeros(self.shape, np.int64)
        # Until a copy gets a park of its own, they all share one row of these.
        now, drawn = self.now, self._draw(self._seeds[:1], True)
        now.curves, now.weights, now.priority_weights, now.density, optimum, self._start = drawn
        now.optimum, self._state = (np.repeat(a, n_copies, 0) for a in (optimum, self._start))

    def park(self, copy: int) -> Park:
        return self._describe(self._seeds[copy])[0]

    def problem(self, copy: int) -> Problem:
        return self._describe(self._seeds[copy])[1]

    def _describe(self, seed: int) -> tuple[Park, Problem]:
        if seed not in self._described:
            park = self.source.draw(seed)
            problem = self._checked_world.tell(Problem.from_park(park, **self._task), seed)
            self._described[seed] = park, problem
        return self._described[seed]

    def _draw(self, seeds: list[int], named: bool) -> _Drawn:
        """A park that was `named` by its seed is drawn whole. Others may be drawn the quick way."""
        known = named or not self.source.draws_many
        drawn = [self._describe(seed)[0] for seed in seeds] if known else None
        parks = self.source.draw_many(seeds, drawn=drawn)
        p = objective.priority_weights(parks.density, *self.priority_terms)
        weights = objective.weights(self.first.lam, p, self.first.location_weights)
        return _Drawn(
            curves=parks.curves,
            weights=np.ascontiguousarray(weights),
            priority_weights=np.ascontiguousarray(p),
            density=parks.density.swapaxes(0, 1).copy(),
            optimum=optima(parks.curves, weights, *self.now.budget),
            start=self._checked_world.start(parks),
        )

    def reset(
        self,
        copies: list[int],
        generators: Sequence[np.random.Generator],
        asked: Sequence[int] | None = None,
    ) -> None:
        """Begin episodes. Luck, and any new park, come from two draws of each copy's generator."""
        now = self.now
        draws = np.array([[rng.integers(*SEEDS), rng.integers(*SEEDS)] for rng in generators])
        drawn = draws[:, 1].tolist() if self.park_seed is None else [self.park_seed] * len(copies)
        seeds = list(drawn if asked is None else asked)
        if new := {c: s for c, s in zip(copies, seeds, strict=True) if s != self._seeds[c]}:
            self._install(
                list(new), list(new.values()), asked is not None or self.park_seed is not None
            )
        self._state[copies] = self._start if len(self._start) == 1 else self._start[copies]
        now.keys[copies] = draws[:, 0]
        now.t[copies] = now.levels[copies] = now.snares[copies] = now.total_regret[copies] = 0

    def _install(self, copies: list[int], seeds: list[int], named: bool) -> None:
        now, n_copies = self.now, self.shape[0]
        drawn = self._draw(seeds, named)
        if len(now.curves) < n_copies:
            shared = now.curves, now.weights, now.priority_weights, self._start
            own = (np.repeat(rows, n_copies, axis=0) for rows in shared)
            now.curves, now.weights, now.priority_weights, self._start = own
            now.density = np.repeat(now.density, n_copies, axis=1)
            now.parks = np.arange(n_copies)[:, None]
        now.curves[copies], now.density[:, copies] = drawn.curves, drawn.density
        now.weights[copies], now.priority_weights[copies] = drawn.weights, drawn.priority_weights
        now.optimum[copies], self._start[copies] = drawn.optimum, drawn.start
        for c, seed in zip(copies, seeds, strict=True):
            self._seeds[c] = seed
        self._described = {s: self._described[s] for s in self._described.keys() & self._seeds}

    def change_luck(self, rng: np.random.Generator) -> None:
        """Give the rest of each episode other luck."""
        self.now.keys[:] = rng.integers(2**63, size=self.shape[0])

    def play(self, actions: ArrayLike, shape: tuple[int, ...]) -> Floats:
        """Play `actions`, which must have `shape`, in every copy. Gives the rows of results."""
        if type(actions) is not np.ndarray or actions.dtype != INT64 or actions.shape != shape:
            actions = self._level_indices(actions, shape)
        now, world, results = self.now, self._checked_world, np.empty(self._results_shape)
        levels, last_levels = self._spare_levels, now.levels
        levels[...] = actions
        try:
            play_round.run(levels, now, world, self._state, results)
        except LevelOutOfRangeError:
            self._level_indices(actions, shape)  # Raises, naming the level.
        self._spare_levels = last_levels
        if self._moves:
            self._state = world.move(self._state, now)
        return results

    def _level_indices(self, actions: ArrayLike, shape: tuple[int, ...]) -> Ints:
        """The slow path: convert any other form of action, or say what is wrong with it."""
        try:
            return checks.indices("action", actions, shape, self.first.n_levels)
        except ValueError as error:
            raise ValueError(
                f"{error}. An action has length {shape[-1]}: a level index for each location"
            ) from None

    def detection(self, which: int, scored: bool = False) -> Floats:
        """The (N, J) chances of one copy's next round; if `scored`, what each is worth instead."""
        tables = coming_round.curves(self._checked_world, self._state, self.now, scored)
        return np.array(tables[which])

    def scene(self, copy: int) -> Scene:
        """What a frame of one copy shows."""
        played, problem = int(self.now.t[copy]), self.problem(copy)
        return Scene(
            problem=problem,
            simulated=self.park(copy).simulated or "chances" in self.world.overridden,
            round=played,
            effort=problem.effort_levels[self.now.levels[copy]] * (played > 0),
            snares=self.now.snares[copy] > 0,
            regret=float(self.now.total_regret[copy]),
            hidden=self._hidden_map(copy),
        )

    def _hidden_map(self, copy: int) -> tuple[str, Floats, float] | None:
        """`World.hidden` gets only the state, and the season's risk also depends on the round."""
        world = self._checked_world
        if isinstance(world, ChangingRisk) and world.show_risk:
            risk, usual = self.detection(copy)[:, -1], np.asarray(self.park(copy).detection)
            return "risk", risk, max(risk.max(), usual.max())
        return world.hidden(self._state[copy])
