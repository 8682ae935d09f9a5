"""The upper confidence bound that RankedCUCB, LIZARD and NaiveRank share (Equations 9 to 12)."""

import math

import numpy as np

from agents.parts.bandit import Bandit
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.compiled import kernel, plain


class LipschitzBandit(Bandit):
    """A bandit whose bounds use that a curve never falls and never rises faster than L.

    Args:
        radius: "reference" is √(ln 10 / 2n), as in the authors' released program. "paper" is
            √(3 ln T / 2n), as printed, which explores far longer. A number multiplies the first.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        radius: str | float = "reference",
        oracle: str = "knapsack",
        discount: float = 1.0,
    ) -> None:
        super().__init__(problem, seed, oracle=oracle, discount=discount)
        widths = {"reference": math.log(10), "paper": 3 * math.log(problem.horizon)}
        if isinstance(radius, str):
            self._half_width = widths[checks.one_of("radius", radius, widths)] / 2
        else:
            self._half_width = (
                checks.number("radius", radius, 0, 1e6) ** 2 * widths["reference"] / 2
            )
        self._rise = problem.lipschitz * np.diff(problem.effort_levels)

    def radius(self) -> Floats:
        """The (N, J) confidence radii of Equation 9.

        They lack the equation's factor Γ_i, because the weight multiplies the whole bound later.
        """
        return np.sqrt(self._half_width / np.maximum(self.tally.visits, 1.0))

    def self_ucb(self) -> Floats:
        """The (N, J) bounds of Equation 10: each arm's share of finds, plus its radius.

        At zero effort the share of finds is 0.
        """
        bounds = self.tally.means()
        if self._no_effort:
            bounds[:, 0] = 0
        bounds += self.radius()
        return bounds

    def ucb(self) -> Floats:
        """The (N, J) upper confidence bounds of Equation 11, which the levels of a location share.

        A curve never falls, and never rises faster than L with the effort ψ. So::

            U_ij = min_k (self_ucb_ik + L max(0, ψ_j − ψ_k))
        """
        bounds = np.asarray(self.self_ucb(), np.float64)
        if bounds.shape != self.tally.visits.shape:
            raise ValueError(f"self_ucb() must give {self.tally.visits.shape}, not {bounds.shape}")
        _tighten(bounds, self._rise)
        return bounds


@kernel
def _tighten(bounds: Floats, rise: Floats) -> None:
    """The minimum over k in two sweeps of each curve, in place."""
    n, n_levels = bounds.shape
    bounds, rise = plain(bounds), plain(rise)
    for i in range(n):
        for j in range(1, n_levels):  # At most L × the extra effort above the level below.
            reach, own = bounds[i, j - 1] + rise[j - 1], bounds[i, j]
            bounds[i, j] = reach if reach < own else own
        for j in range(n_levels - 2, -1, -1):  # No higher than the level above.
            above, own = bounds[i, j + 1], bounds[i, j]
            bounds[i, j] = above if above < own else own
