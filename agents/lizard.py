"""LIZARD: Xu, Bondi, Fang, Perrault, Wang and Tambe, "Dual-Mandate Patrols" (AAAI 2021)."""

from typing import Any

import numpy as np

from agents.parts.confidence import LipschitzBandit
from agents.parts.neighbours import nearest_by_features
from rankedpatrol_env import Problem, checks
from rankedpatrol_env.arrays import Floats, Ints, Observation


class LIZARD(LipschitzBandit):
    """Finds as many snares as it can, blind to priority: it maximises Σ_i c_i U_ij.

    With `feature_lipschitz` = K, a location also takes bounds from those that resemble it:

        U_ij = min_u (U_uj + K · distance(i, u)).

    That is a true bound only if the curves of two locations differ by at most K times their
    distance. Distance is Euclidean in the problem's features, or else its coordinates, as a share
    of their whole extent. Only the nearest `neighbours` are asked, so a round costs
    N × neighbours × J. Leaving one out can only loosen a bound.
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
        shared = own = super().ucb()
        for others, allowance in self._neighbours:
            shared = np.minimum(shared, own[others] + allowance)
        return shared

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(self.problem.location_weights, self.ucb())
