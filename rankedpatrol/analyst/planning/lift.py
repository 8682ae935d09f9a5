"""A patrol that is no worse for any group or for snares, and as much better as can be.

The paper's priority rewards leaving the lower-ranked groups unprotected, so its optimum often
throws protection away. The lift is an integer program with that patrol as a floor: first the most
for the first group, then for the second without giving any of that back, and so on.

Beyond `EXACT` locations, the linear relaxation settles most of them, and the integer program only
those that are nearly tied. Its search stops after a count of nodes, never after a time, so the same
input gives the same patrol. HiGHS is called directly, because PuLP cannot give it a start, and
would build the whole program again for each group.
"""

from typing import Any

import numpy as np
from scipy import sparse

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.budget import Budget

EXACT = 60
MOVABLE = 5_000  # In a larger park, only this many locations may change.
RANKS = 8  # This many groups are lifted one by one. For any further groups, their sum is lifted.
EXACT_NODES, NODES = 40_000, 200  # For each rank.
GAP = 1e-3  # Beyond `EXACT`, a search stops once it is this near the most for its rank.
SLACK = 1e-9  # Of the largest value: the solver's rounding.
TINY = 1e-8  # With coefficients below this, HiGHS's presolve can cut off the best patrol.


def lift(
    patrol: Ints, tables: list[Floats], density: Floats, budget: Budget, is_open: np.ndarray
) -> Ints:
    """Raise the (N, J) chances of the first of `tables`, and lose nothing on any of them."""
    shares = np.vstack([density, np.ones(len(patrol))])
    gainless = ~np.any([(table[:, 1:] > table[:, :1]).any(axis=1) for table in tables], axis=0)
    free = _movable(patrol, tables[0], density, np.flatnonzero(is_open & ~gainless))
    if not len(free):
        return patrol
    rows = np.concatenate([shares[:, free, None] * table[free] for table in tables])
    rows /= np.maximum(abs(rows).max(axis=(1, 2), keepdims=True), 1e-300)
    groups = len(density)
    aims = [[g] for g in range(min(groups, RANKS))]
    if groups > RANKS:
        aims.append(list(range(RANKS, groups)))
    spent = budget.costs[patrol].sum() - budget.costs[patrol[free]].sum()
    # The budget is one more thing that must not fall below a floor: minus the cost.
    rows = np.concatenate([rows, np.broadcast_to(-budget.costs / budget.costs[-1], rows[:1].shape)])
    floors = _totals(rows, patrol[free])
    floors[-1] = (spent - budget.capacity) / budget.costs[-1]

    lifted = patrol.copy()
    lifted[free] = _best(rows, floors, [*aims, [groups]], patrol[free])
    return lifted if budget.costs[lifted].sum() <= budget.capacity else patrol


def _movable(patrol: Ints, table: Floats, density: Floats, able: Ints) -> Ints:
    """The most promising of those with no effort, and the least promising of the rest."""
    if len(able) <= MOVABLE:
        return able
    able = able[
        np.argsort((table[:, -1] * (density[0] + density.mean(axis=0)))[able], kind="stable")
    ]
    busy = able[patrol[able] > 0][: MOVABLE // 2]
    return np.sort(np.append(busy, able[patrol[able] == 0][::-1][: MOVABLE - len(busy)]))


def _totals(rows: Floats, levels: Ints) -> Floats:
    return np.asarray(rows[:, np.arange(len(levels)), levels].sum(axis=1))


def _best(rows: Floats, floors: Floats, aims: list[list[int]], start: Ints) -> Ints:
    if len(start) <= EXACT:
        return _in_turn(rows, floors, aims, start, EXACT_NODES, np.zeros(len(rows)))
    relaxed, doubt = _relaxed(rows, floors, aims)
    gaps = GAP * abs(_totals(rows, relaxed))
    for size in (EXACT, 4 * EXACT):
        core, levels = np.sort(np.argsort(doubt, kind="stable")[:size]), relaxed.copy()
        rest = floors - _totals(rows, levels) + _totals(rows[:, core], levels[core])
        levels[core] = _in_turn(rows[:, core], rest, aims, levels[core], NODES, gaps)
        if (_totals(rows, levels) >= floors - SLACK).all():
            return levels
    return start


def _program(rows: Floats, floors: Floats, whole: bool) -> Any:
    """A variable for each (location, level), of which each location takes one."""
    import highspy

    _, n, n_levels = rows.shape
    program, count = highspy.Highs(), n * n_levels
    tolerances = dict.fromkeys(("mip_feasibility_tolerance", "primal_feasibility_tolerance"), SLACK)
    options: dict[str, object] = {"output_flag": False, "mip_rel_gap": 0.0, **tolerances}
    options["small_matrix_value"] = 1e-12  # By default, smaller shares than 1e-9 are dropped.
    if whole and ((rows != 0) & (abs(rows) < TINY)).any():
        options["presolve"] = "off"
    for name, value in options.items():
        program.setOptionValue(name, value)
    program.addVars(count, np.zeros(count), np.ones(count))
    program.changeColsIntegrality(count, np.arange(count), np.full(count, whole, np.uint8))
    one_each = sparse.kron(sparse.eye(n), np.ones((1, n_levels)))
    matrix = sparse.csr_array(
        sparse.vstack([sparse.csr_array(rows.reshape(len(rows), -1)), one_each])
    )
    low, high = np.append(floors, np.ones(n)), np.append(np.full(len(rows), np.inf), np.ones(n))
    program.addRows(len(low), low, high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return program


def _aim_at(program: Any, gains: Floats) -> None:
    program.changeColsCost(gains.size, np.arange(gains.size), -gains.ravel())


def _in_turn(
    rows: Floats, floors: Floats, aims: list[list[int]], levels: Ints, nodes: int, gaps: Floats
) -> Ints:
    program, floors = _program(rows, floors, whole=True), floors.copy()
    program.setOptionValue("mip_max_nodes", nodes)
    for aim in aims:
        gains, before = rows[aim].sum(axis=0), _totals(rows, levels)
        _aim_at(program, gains)
        program.setOptionValue("mip_abs_gap", float(gaps[aim].sum()))
        if feasible := (before >= floors - SLACK).all():
            program.setSolution(
                gains.size, np.arange(gains.size), np.eye(rows.shape[2])[levels].ravel()
            )
        program.run()
        found = np.reshape(program.getSolution().col_value, gains.shape).argmax(axis=1)
        after = _totals(rows, found)
        if (after >= floors - SLACK).all() and (
            not feasible or after[aim].sum() > before[aim].sum() + SLACK
        ):
            levels = found
        elif not feasible:
            break
        for row in aim:
            floors[row] = _totals(rows, levels)[row]
            program.changeRowBounds(row, floors[row] - SLACK / 10, np.inf)
    return levels


def _relaxed(rows: Floats, floors: Floats, aims: list[list[int]]) -> tuple[Ints, Floats]:
    """Each location's level in the relaxation, and what its next best level would lose.

    One solution serves all the ranks, each of which weighs 3% of the one before.
    """
    program = _program(rows, floors, whole=False)
    program.setOptionValue("solver", "ipm")
    gains = sum(0.03**rank * rows[aim].sum(axis=0) for rank, aim in enumerate(aims))
    _aim_at(program, np.asarray(gains))
    program.run()
    solution = program.getSolution()
    taken, losses = (
        np.reshape(part, rows.shape[1:]) for part in (solution.col_value, solution.col_dual)
    )
    losses = np.sort(losses, axis=1)
    return taken.argmax(axis=1), np.where(
        taken.max(axis=1) < 1 - 1e-6, -1, losses[:, 1] - losses[:, 0]
    )
