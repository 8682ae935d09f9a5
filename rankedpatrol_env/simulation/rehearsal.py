"""A world's rules, played on other parks than an episode's and with other random numbers."""

import copy
import dataclasses

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.optima import optima
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.simulation import coming_round
from rankedpatrol_env.simulation.checked import checked
from rankedpatrol_env.support.seeding import stream
from rankedpatrol_env.worlds.round import Episodes, ParkArrays, Round
from rankedpatrol_env.worlds.world import World

SAMPLED_ROUNDS = 50  # Of a longer episode, for its mean.


class Rehearsal:
    """An episode on each of `parks`, with the budget, weights and horizon of `problem`.

    Nothing is scored. It shows what the rules would do to those parks' curves.
    """

    def __init__(self, world: World, parks: Parks, problem: Problem) -> None:
        self._world, self._horizon = checked(copy.deepcopy(world)), problem.horizon
        self._rng, count = stream(0, "rehearsal"), len(parks.seeds)
        budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
        weights, p = (np.tile(w, (count, 1)) for w in (problem.weights, problem.priority_weights))
        self._parks = ParkArrays(
            budget=budget,
            shares=parks.effort_levels / parks.effort_levels[-1],
            curves=parks.curves,
            weights=weights,
            priority_weights=p,
            density=parks.density,
            optimum=optima(parks.curves, weights, *budget),
            start=self._world.start(parks),
        )
        self._episodes = Episodes.at_start(self._rng.integers(2**63, size=count), self._parks)

    def worth(self) -> Floats:
        """(parks, N, J): what each level would add to the coming round's objective, unweighted."""
        return coming_round.curves(self._world, self._parks, self._episodes, scored=True)

    def play(self, levels: Ints) -> None:
        """Play the same patrol on every park."""
        episodes, patrols = self._episodes, np.tile(levels, (len(self._parks.curves), 1))
        usual = self._parks.chances_under(patrols)
        now = Round(self._parks, episodes, episodes.t + 1, patrols, usual)
        now.chances = self._world.chances(episodes.state, now)
        now.snares = (now.luck(stream=0) < now.chances).astype(np.int8)
        episodes.advance(now, self._world.move(episodes.state, now), np.zeros(len(patrols)))

    def mean_worth(self) -> Floats:
        """`worth` over the whole episode, in a world that patrols do not change.

        Each stretch of the episode gives one round at random: even steps could match a cycle's.
        """
        count = min(self._horizon, SAMPLED_ROUNDS)
        edges = np.arange(count + 1) * self._horizon // count
        total, no_patrol = np.zeros(self._parks.curves.shape), self._episodes.levels[0].copy()
        for played, length in zip(
            self._rng.integers(edges[:-1], edges[1:]), np.diff(edges), strict=True
        ):
            if "move" in self._world.overridden:
                for _ in range(played - self._episodes.t[0]):
                    self.play(no_patrol)
            else:
                self._episodes = dataclasses.replace(
                    self._episodes, t=np.full_like(self._episodes.t, played)
                )
            total += length * self.worth()
        return total / self._horizon
