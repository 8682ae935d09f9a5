"""Bagged trees in the manner of PAWS: Xu et al., "Stay Ahead of Poachers" (ICDE 2020)."""

from typing import Any

import numpy as np

from agents.parts.bandit import Bandit
from agents.parts.terrain import covariates
from agents.random_patrol import Random
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.geography import planar
from rankedpatrol_env.support import checks, extras

GROWTH = 0.04  # The trees are grown again when the rounds on record have grown by this share.


class BaggedTrees(Bandit):
    """Regression trees learn where snares are from each cell's terrain and place.

    They see what FieldPatrol sees. Let r_i be their estimate of cell i's finds for a unit of
    effort, Γ_i the cell's weight, and ψ_j the effort of level j. The patrol maximises::

        Σ_i Γ_i (1 − exp(−r_i ψ_j^power))

    Past effort is each cell's sample weight and the divisor of its finds. On the tuning parks that
    did far better than giving the trees effort as one more input. It needs the extra `trees`.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the agent's random numbers. With None, they differ in each run.
        trees: The number of trees.
        leaf: The least effort in a leaf, as the finds that it would bring on average.
        inputs: The share of the inputs, from 0.01 to 1, that each split may choose from.
        optimism: How many standard deviations among the trees are added to their mean.
        power: The exponent of effort in the formula, from 0.01 to 4.
        warm_up: The agent patrols at random until it has this many finds.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        trees: int = 40,
        leaf: float = 2.5,
        inputs: float = 0.35,
        optimism: float = 0.0,
        power: float = 0.7,
        warm_up: int = 6,
        **options: Any,
    ) -> None:
        extras.require("sklearn", "trees", "bagged-trees needs scikit-learn")
        super().__init__(problem, seed, **options)
        self.trees, self.leaf = checks.whole("trees", trees, 1), checks.number("leaf", leaf, 0)
        self.inputs = checks.number("inputs", inputs, 0.01, 1)
        self.optimism = checks.number("optimism", optimism, 0)
        self.warm_up = checks.whole("warm_up", warm_up, 1)
        self._exposure = problem.effort_levels ** checks.number("power", power, 0.01, 4)
        self._explorer = Random(problem, int(self.rng.integers(2**63)))
        places = planar.plane(problem.coordinates, problem.coordinate_unit)
        if places is None:
            places = np.zeros((problem.n_locations, 2))
        places = np.nan_to_num(places - np.nanmean(places, axis=0))
        self._cells = np.hstack([covariates(problem), places], dtype=np.float32)
        self._patrol: Ints | None = None
        self._due = 0.0

    def act(self, obs: Observation) -> Ints:
        tally = self.tally
        if tally.rounds >= self._due and tally.finds.sum() >= self.warm_up:
            chances = -np.expm1(-np.outer(self.rates(), self._exposure))
            self._patrol = self.best_patrol(self.problem.weights, chances)
            self._due = tally.rounds + GROWTH * min(tally.rounds, tally.memory)
        return self._explorer.act(obs) if self._patrol is None else self._patrol.copy()

    def rates(self) -> Floats:
        """Grow the trees, and return each cell's r_i. Call it only after some finds."""
        from sklearn.ensemble import RandomForestRegressor

        finds, effort = self.tally.finds.sum(axis=1), self.tally.visits @ self._exposure
        seen = effort > 1e-9
        forest = RandomForestRegressor(
            self.trees,
            max_features=self.inputs,
            min_weight_fraction_leaf=min(0.5, self.leaf / finds.sum()),
            random_state=int(self.rng.integers(2**31)),
        ).fit(self._cells[seen], finds[seen] / effort[seen], sample_weight=effort[seen])
        guesses = np.array([tree.predict(self._cells) for tree in forest.estimators_])
        return np.asarray(guesses.mean(axis=0) + self.optimism * guesses.std(axis=0))
