import numpy as np


def claims(run):
    problem, park = run.problem, run.park
    with_risk = [np.corrcoef(density, park.detection[:, -1])[0, 1] for density in problem.density]
    for_snares = run.solve(park.detection, problem.effort_levels, problem.budget)
    return {
        "snares are where pigs are, and elephants are not": with_risk[0] < 0 < with_risk[-1],
        "seeking snares does most for the last group": (
            run.env.step(for_snares)[4]["benefit"].argmax() == 3
        ),
    }
