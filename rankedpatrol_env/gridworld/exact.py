"""Exact values in the gridworld, by dynamic programming.

A sweep through `P` would visit every pattern of new snares from every state. But sites get their
snares independently, so the expectation can be taken one site at a time, which is far quicker.
"""

import numpy as np

from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.gridworld.rules import Rules
from rankedpatrol_env.support import checks

MAX_STATES = 500_000
MAX_SWEEPS = 1_500
MAX_DENSE = 512  # States. Beyond this, a matrix of their transitions is too slow to build.


def check_size(rules: Rules) -> None:
    """Refuse a map that is too large for `P` and the exact tools."""
    if rules.n_states > MAX_STATES:
        raise ValueError(
            f"this map has {len(rules.cells):,} open cells and {len(rules.sites):,} sites, which "
            f"make {len(rules.cells):,} × 2^{len(rules.sites)} states. P and the exact tools take "
            f'at most {MAX_STATES:,}. Use fewer sites, or sample episodes with observation="flat"'
        )


def snare_patterns(n_sites: int) -> Bools:
    """(2ⁿ, n): row i says which sites hold a snare in a state whose last n bits are i."""
    bits = (np.arange(2**n_sites)[:, None] >> np.arange(n_sites)) & 1
    return np.asarray(bits, dtype=bool)


class Solver:
    """Values are (S,), with one for each state. Action values and policies are (S, 5)."""

    def __init__(self, rules: Rules) -> None:
        check_size(rules)
        self._n_states, self._start = rules.n_states, rules.encode(rules.post)
        self._moves, self._slip, self._risks = np.array(rules.moves), rules.slip, rules.site_risks
        self._random_and_best: dict[int, tuple[float, float]] = {}  # By horizon.
        # A step that ends in a state is rewarded for that state's snares.
        self._rewards = np.tile(
            -(snare_patterns(len(rules.sites)) @ rules.weights), len(rules.cells)
        )
        # Each state, once the snare in the ranger's cell has been lifted.
        self._lifted = np.arange(rules.n_states).reshape(len(rules.cells), -1)
        for site, cell in enumerate(rules.sites):
            self._lifted[cell] &= ~(1 << site)

    def backup(self, values: Floats, gamma: float = 1.0) -> Floats:
        """Q(s, a) = E[r + γ V(s′)]."""
        return self._expected(self._rewards + gamma * values)

    def _expected(self, values: Floats) -> Floats:
        """E[values(s′)] for each (s, a). It works backwards through the parts of a step."""
        # reached[cell, snares] is the value if the move ends in that cell, among those snares.
        reached, rest = values[self._lifted], values.shape[1:]
        # New snares. They do not depend on the move, so they can be averaged out before it.
        for site, risk in enumerate(self._risks):
            empty, snared = reached.reshape(-1, 2, 2**site, *rest).swapaxes(0, 1)
            empty += risk * (snared - empty)  # In place: `empty` is a view of `reached`.
        # The move.
        q = (1 - self._slip) * reached[self._moves.T] + self._slip * reached
        return np.asarray(q.reshape(-1, self._n_states, *rest).swapaxes(0, 1))

    def returns(self, policy: Floats | None, horizon: int) -> Floats:
        """The expected return of `horizon` steps from each state; with no policy, the best."""
        values = np.zeros(self._n_states)
        for _ in range(checks.whole("horizon", horizon, 1)):
            q = self.backup(values)
            values = q.max(axis=1) if policy is None else np.einsum("sa,sa->s", policy, q)
        return values

    def random_and_best_return(self, horizon: int) -> tuple[float, float]:
        """The returns that get a score of 0 and of 1."""
        if horizon not in self._random_and_best:
            n_actions = self._moves.shape[1]
            uniform = np.full((self._n_states, n_actions), 1 / n_actions)
            random, best = (float(self.returns(p, horizon)[self._start]) for p in (uniform, None))
            if best - random <= 1e-9 * abs(random):
                raise ValueError(
                    f"no policy beats random actions here, which return {random:.6g}, so there is "
                    "no scale to score on. Use evaluate, or change the risks or the slip"
                )
            self._random_and_best[horizon] = random, best
        return self._random_and_best[horizon]

    def optimal_q(self, gamma: float) -> Floats:
        """Relative value iteration, which needs few sweeps even where γ is close to 1.

        It stops once a sweep would add the same amount d to every value. Further sweeps would add
        γ d, γ² d and so on, so the optimal values are the current ones plus d / (1 − γ). If some
        states seldom or never lead to the others, the sweeps do not settle, and policy iteration
        takes over.
        """
        if checks.number("gamma", gamma, 0, 1) == 1:
            raise ValueError("gamma must be below 1: with no end, undiscounted values are infinite")
        values = np.zeros(self._n_states)
        for _ in range(min(self._n_states, MAX_SWEEPS)):
            change = self.backup(values, gamma).max(axis=1) - values
            if np.ptp(change) <= 1e-13 * max(1, abs(values).max(), abs(change).max()):
                return self.backup(values + change.mean() / (1 - gamma), gamma).copy()
            # With a full step, the values would oscillate where the best walk is a cycle.
            values += 0.9 * (change - change[0])
        states, policy = np.arange(self._n_states), self.backup(values, gamma).argmax(axis=1)
        for _ in range(100):  # A few steps do, but rounding could make two policies take turns.
            values = self._policy_values(policy, gamma, values)
            q = self.backup(values, gamma)
            is_better = q.max(axis=1) - q[states, policy] > 1e-12 * abs(q).max()
            if not is_better.any():
                break
            policy = np.where(is_better, q.argmax(axis=1), policy)
        return q.copy()

    def _policy_values(self, policy: Ints, gamma: float, guess: Floats) -> Floats:
        """Solve the linear equations V = r + γ P V."""
        n, chosen = self._n_states, (np.arange(self._n_states), policy)
        rewards = self._expected(self._rewards)[chosen]
        if n <= MAX_DENSE:
            matrix = np.eye(n) - gamma * self._expected(np.eye(n))[chosen]
            return np.asarray(np.linalg.solve(matrix, rewards), np.float64)
        from scipy.sparse import linalg

        equations = linalg.LinearOperator(
            (n, n), lambda v: v - gamma * self._expected(v)[chosen], dtype=np.float64
        )
        return linalg.gcrotmk(equations, rewards, guess, rtol=1e-14 / (1 - gamma))[0]
