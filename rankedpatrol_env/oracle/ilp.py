"""The paper's integer program (its Appendix A), through PuLP and HiGHS."""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support import checks

LARGEST_COEFFICIENT = 1e6


def integer_program(values: Floats, costs: Ints, capacity: int) -> Ints:
    """Maximise Σ z_ij values_ij with one z_ij = 1 in each row and Σ z_ij costs_j ≤ capacity."""
    import pulp

    values = checks.array("values", values, ("N", "J"))
    n, n_levels = values.shape
    # The solver's tolerances are absolute, so it gets numbers of a size that suits them.
    gains = values - values.max(axis=1, keepdims=True)
    gains = gains / (abs(gains).max() or 1) * LARGEST_COEFFICIENT
    unit = max(1.0, costs[-1] / LARGEST_COEFFICIENT)

    program = pulp.LpProblem("patrol", pulp.LpMaximize)
    z = [
        [program.add_variable(f"z_{i}_{j}", cat="Binary") for j in range(n_levels)]
        for i in range(n)
    ]
    arms = [(i, j) for i in range(n) for j in range(n_levels)]
    program += pulp.lpSum(float(gains[i, j]) * z[i][j] for i, j in arms)
    for row in z:
        program += pulp.lpSum(row) == 1
    program += pulp.lpSum(float(costs[j] / unit) * z[i][j] for i, j in arms) <= capacity / unit

    while True:
        # With its default gaps HiGHS stops at a patrol that is only nearly the best.
        program.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=0))
        chosen = np.array([[variable.value() or 0 for variable in row] for row in z])
        if not np.allclose(chosen.max(axis=1), 1, atol=1e-3):
            raise RuntimeError("HiGHS did not solve the integer program")
        levels: Ints = chosen.argmax(axis=1)
        if costs[levels].sum() <= capacity:
            return levels
        # The solver's tolerance let through a patrol that is a hair over budget. Rule it out.
        program += pulp.lpSum(z[i][j] for i, j in enumerate(levels)) <= n - 1
