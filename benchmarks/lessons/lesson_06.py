def claims(run):
    grid = run.grid
    short_sighted = run.policy_iteration(run.model, 0.5)[-1]
    right_corners = [(grid.encode(cell, [0]), cell) for cell in grid.sites[[1, 3]]]
    return {
        "policy iteration tries fewer than ten policies": len(run.improving) < 10,
        "it beats the rule": grid.score(run.improving[-1]) > grid.score(run.rule),
        "a short-sighted ranger stays in the corners on the right": all(
            grid.moves[cell][short_sighted[state]] == cell for state, cell in right_corners
        ),
        "at a mix of 0.5, group 4's snare is left standing": run.snared[0.5][3] > 0.9,
    }
