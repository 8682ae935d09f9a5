"""`RankedPatrolWeather-v0`: the weather is known before each patrol, and moves the snares."""

import dataclasses
from typing import ClassVar

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.oracle.optima import optima
from rankedpatrol_env.park import steepest_possible
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.seeding import stream
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import Traits, World

WEATHER, SLOPES = 0, slice(1, None)  # Rows of the state: w, and then each location's b.
RAIN, MOONLIGHT = range(2)  # Its columns.


@dataclasses.dataclass(frozen=True)
class Weather(World):
    """Under the weather w, location i's curve is 1 − (1 − μ_i)^exp(`sensitivity` × b_i · w).

    w is (0, 0) in round 1, and then uniform from −1 to 1. The hidden slopes b_i ~ N(0, 1) belong to
    the park.
    """

    defaults: ClassVar = {"park": "landscape-v1"}
    sensitivity: float = 2.0
    show_risk: bool = dataclasses.field(default=True, kw_only=True)

    traits = Traits(patrols_change_park=False)
    _unchecked = True

    def __post_init__(self) -> None:
        vars(self)["sensitivity"] = checks.number("sensitivity", self.sensitivity, 0, 20)

    def start(self, parks: Parks) -> Floats:
        n_parks, n_locations, _ = parks.curves.shape
        state = np.zeros((n_parks, 1 + n_locations, 2))
        for row, seed in zip(state, parks.seeds, strict=True):
            row[SLOPES] = stream(seed, "weather").standard_normal((n_locations, 2))
        return state

    def context(self, state: Floats) -> Floats:
        return state[:, WEATHER]

    def chances(self, state: Floats, now: Round) -> Floats:
        return 1 - (1 - now.usual) ** self._exponent(state) if self.sensitivity else now.usual

    def best(self, state: Floats, now: Round) -> Floats:
        if not self.sensitivity:
            return now.optimum
        today = 1 - (1 - now.park_arrays.curves) ** self._exponent(state)[..., None]
        weights = np.repeat(now.weights, len(state) // len(now.weights), axis=0)
        return optima(today, weights, *now.park_arrays.budget)

    def move(self, state: Floats, now: Round) -> Floats:
        state[:, WEATHER, RAIN] = 2 * now.luck(1)[:, 0] - 1
        state[:, WEATHER, MOONLIGHT] = 2 * now.luck(2)[:, 0] - 1
        return state

    def _exponent(self, state: Floats) -> Floats:
        """exp(sensitivity × b_i · w), as (copies, N)."""
        terms = state[:, SLOPES] * state[:, WEATHER, None]
        return np.exp(self.sensitivity * (terms[..., RAIN] + terms[..., MOONLIGHT]))

    def _with_rules(self, problem: Problem, seed: int) -> Problem:
        """The weather can make a curve as steep as any, so the park's own L does not hold."""
        if not self.sensitivity:
            return problem
        return dataclasses.replace(problem, lipschitz=steepest_possible(problem.effort_levels))
