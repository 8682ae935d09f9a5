"""LIZARD: Xu, Bondi, Fang, Perrault, Wang and Tambe, "Dual-Mandate Patrols" (AAAI 2021)."""

from typing import Any

import numpy as np

from agents.parts.confidence import LipschitzBandit
from agents.parts.neighbours import nearest_by_features
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.support import checks


class LIZARD(LipschitzBandit):
    """Finds as many snares as it can, blind to priority.

    Let c_i be the worth of a snare at location i (`problem.location_weights`), and U_ij
    RankedCUCB's upper bound on the chance of a find at level j. The patrol maximises Σ_i c_i U_ij.

    With `feature_lipschitz` = K, a location also takes bounds from locations u that resemble it::

        U_ij = min_u (U_uj + K · distance(i, u))

    That is a true bound only if the curves of two locations differ by at most K times their
    distance. Distance is Euclidean in the problem's features, or else its coordinates, as a share
    of their whole extent.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        feature_lipschitz: K, at least 0. With None, locations share no bounds.
        neighbours: How many of its nearest locations a location takes bounds from. A round costs
            N × neighbours × J. Fewer neighbours can only loosen a bound.
        **options: `radius`, which is "reference" (the default), "paper" or a number that multiplies
            the default, as for `RankedCUCB`; `oracle`, which is "knapsack" or "ilp"; and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        feature_lipschitz: float | None = None,
        neighbours: int = 8,
        **options: Any,
    ) -> None:
        super().__init__(problem, seed, **options)
        count = checks.whole("neighbours", neighbours, 1)
        self._neighbours: list[tuple[Ints, Floats]] = []
        if feature_lipschitz is not None:
            slope = checks.number("feature_lipschitz", feature_lipschitz, 0)
            others, distances = nearest_by_features(problem, count)
            self._neighbours = list(zip(others.T, slope * distances.T[:, :, None], strict=True))

    def ucb(self) -> Floats:
        """The (N, J) bounds of Equation 11, lowered by those of any neighbours."""
        shared = own = super().ucb()
        for others, allowance in self._neighbours:
            shared = np.minimum(shared, own[others] + allowance)
        return shared

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(self.problem.location_weights, self.ucb())
