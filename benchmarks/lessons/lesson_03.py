import numpy as np

from benchmarks.lessons.intervals import ends


def claims(run):
    table = run.results.table.set_index(["agent", "lam", "seed"]).sort_index()
    best, learner, lizard = (table.loc[name] for name in run.names)

    def change(column, start, end):
        return best.loc[end, column] - best.loc[start, column]

    def above_zero(values):
        return ends(values).low > 0

    def priority_for_a_snare(start, end):
        return -change("priority", start, end).mean() / change("expected_snares", start, end).mean()

    shortfalls = (best["final_objective"] - learner["final_objective"]).unstack("lam")
    others = [name for name in best.filter(like="benefit_") if name != "benefit_elephant"]
    return {
        "the frontier bends": priority_for_a_snare(1, 0.8) > 3 * priority_for_a_snare(0.4, 0),
        "RankedCUCB is below it": all(above_zero(shortfalls[lam]) for lam in run.LAMS),
        "the mix does not move LIZARD": np.allclose(
            lizard.loc[0, "final_priority"], lizard.loc[1, "final_priority"]
        ),
        "below 0.4, priority grows and the elephant gains nothing": (
            above_zero(change("priority", 0.4, 0))
            and not above_zero(change("benefit_elephant", 0.4, 0))
        ),
        "the other groups lose there": all(above_zero(-change(name, 0.4, 0)) for name in others),
    }
