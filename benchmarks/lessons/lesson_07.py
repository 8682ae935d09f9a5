import numpy as np
from scipy import stats


def claims(run):
    errors, alphas, short, long = run.errors, run.best_alpha, run.FEW_EPISODES, run.EPISODES

    def beats(winner, loser, count):
        test = stats.ttest_rel(errors[winner, count], errors[loser, count])
        return test.confidence_interval().high < 0

    return {
        "Monte Carlo beats TD(0) in the short run": beats("Monte Carlo", "TD(0)", short),
        "and loses in the long one": beats("TD(0)", "Monte Carlo", long),
        "the methods between beat the loser of each run": all(
            beats(name, "TD(0)", short) and beats(name, "Monte Carlo", long)
            for name in ("3-step TD", "TD(0.5)")
        ),
        "Monte Carlo is tuned to a smaller step size than TD(0)": all(
            alphas["Monte Carlo", count] < alphas["TD(0)", count] for count in (short, long)
        ),
        "each is tuned to a smaller one in the long run": all(
            alphas[name, long] < alphas[name, short] for name in run.METHODS
        ),
        "the wrong label more than doubles the error": min(errors[True]) > 2 * max(errors[False]),
        "the right label changes nothing": np.allclose(errors[False], errors["TD(0)", long]),
    }
