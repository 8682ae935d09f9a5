"""CUCB with the index of Garivier and Cappé, "The KL-UCB Algorithm" (COLT 2011)."""

import math

import numpy as np

from agents.parts.bandit import ScaledBandit
from rankedpatrol_env.arrays import Floats, Ints, Observation
from rankedpatrol_env.support.compiled import kernel


class KLCUCB(ScaledBandit):
    """Treats each (location, level) as an arm of its own, with a Kullback–Leibler bound.

    In round t, let n_ij be an arm's visits, μ̂_ij the share of them with a find, Γ_i the location's
    weight, and KL the divergence between two Bernoulli distributions. The patrol maximises
    Σ_i Γ_i U_ij for::

        U_ij = max {q : n_ij KL(μ̂_ij, q) ≤ ln t},   and 1 for an untried arm

    This is far tighter than CUCB's bound where snares are rare. Like CUCB it shares nothing between
    levels, and assumes that the curves stay the same.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        radius: Its square multiplies ln t. Below 1 the agent explores less, and 0 is greedy.
        **options: `oracle`, which is "knapsack" or "ilp" (the paper's integer program); and
            `discount`, the share of its evidence that the agent keeps each round (by default 1).
    """

    def index(self) -> Floats:
        """The upper confidence bounds U for the coming round, as an (N, J) array."""
        allowed = self.scale**2 * math.log(self.t) / np.maximum(self.tally.visits, 1)
        return _kl_bounds(self.tally.means(), allowed)

    def act(self, obs: Observation) -> Ints:
        return self.best_patrol(self.problem.weights, self.index())


@kernel
def _kl_bounds(means: Floats, allowed: Floats) -> Floats:
    """Solve KL(p, q) = `allowed` for q ≥ p, by Newton's method in x = −ln(1 − q).

    KL is convex in x, and the first guess lies above the root, so the steps close in from there.
    """
    bounds = means.copy()
    for i, j in np.ndindex(means.shape):
        p = means[i, j]
        if p >= 1 or allowed[i, j] <= 1e-12:
            continue
        target = allowed[i, j] - (1 - p) * math.log1p(-p) - (p * math.log(p) if p > 0 else 0.0)
        x = target / (1 - p)
        for _ in range(50):
            q = -math.expm1(-x)
            step = ((1 - p) * x - p * math.log(q) - target) / (1 - p / q)
            x -= step
            if step < 1e-7:
                break
        bounds[i, j] = -math.expm1(-x)
    return bounds
