"""PriorOnly: what can be scored without learning."""

import numpy as np

from agents.optimal import Optimal
from agents.parts import family_prior
from agents.parts.family_prior import FamilyPrior
from rankedpatrol_env import Park, Problem, World
from rankedpatrol_env.arrays import Floats, Observation
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.simulation.rehearsal import Rehearsal
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED
from rankedpatrol_env.worlds.world import changes_curves, traits_of

REHEARSED = 16  # Copies of the expected park, to average over a world's own random numbers.


class PriorOnly(Optimal):
    """Optimal's planner on the curves that the park's family leads it to expect. It reads no find.

    The expected curves come from the densities, places and features on `problem`, by a regression
    that is fitted on the family's parks from seed 10,000 (`family_prior.py`).

    Where the park changes by itself, as with seasons or weather, it expects the mean over the
    episode. Where patrols change it, it plays the world's rules on the expected park, and plans as
    far ahead as Optimal does. It is the 0 of the learning score.

    Args:
        problem: The task, as in `env.unwrapped.true_problem`.
        family: The name of the park's family, such as "landscape-v1"; or a finished fit.
        seed: Has no effect, since this agent's patrols are the same on every seed.
        world: The rules, such as `env.unwrapped.world(period=200)`. None serves a park that never
            changes, snares that stay, and routes.
    """

    def __init__(
        self,
        problem: Problem,
        family: str | FamilyPrior,
        seed: int | None = None,
        *,
        world: World | None = None,
    ) -> None:
        prior = (
            family if isinstance(family, FamilyPrior) else family_prior.fit(family, problem, world)
        )
        curves = np.maximum.accumulate(prior.expected(prior.curves, problem), axis=1).clip(0, 1)
        rules = World if world is None else type(world)
        planner = not changes_curves(rules) or traits_of(rules).optimum_has_bound
        park = Park(problem.density, curves, problem.effort_levels)
        super().__init__(problem, park, seed, planner=planner)
        self._rehearsal = None
        if prior.mean_worth is not None:
            worth = prior.expected(prior.mean_worth, problem)
            self._patrol = self._best(problem.weights[:, None] * worth)
        elif world is not None and not planner:
            seeds = range(FIRST_TRAINING_SEED, FIRST_TRAINING_SEED + REHEARSED)
            density, curves = (np.tile(rows, (REHEARSED, 1, 1)) for rows in (park.density, curves))
            parks = Parks(seeds, density, curves, park.effort_levels)
            self._rehearsal = Rehearsal(world, parks, problem)
            self.detection = self._expected_worth

    def _expected_worth(self) -> Floats:
        assert self._rehearsal is not None
        return np.asarray(self._rehearsal.worth().mean(axis=0))

    def observe(self, obs: Observation, reward: float) -> None:
        super().observe(obs, reward)
        if self._rehearsal:
            self._rehearsal.play(np.asarray(obs["levels"]))
