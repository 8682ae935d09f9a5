import numpy as np


def claims(run):
    def ends(samples):
        return run.interval(samples)[1:]

    final, estimates, exact = run.final, run.estimates, run.exact
    low, high = ends(final["Q-learning"] - final["SARSA"])
    lowest, highest = ends(estimates["Q-learning"])
    gap = exact[0] - estimates["SARSA"].mean()
    explained = exact[0] - exact[0.1]
    regained = ends(estimates["SARSA, always at 0.1"] - estimates["SARSA"])[0]
    return {
        "both beat Monte Carlo": all(
            ends(final[name] - final["Monte Carlo"])[0] > 0 for name in ("SARSA", "Q-learning")
        ),
        "SARSA and Q-learning are not separated": low < 0 < high,
        "bolder settings gain over 0.2, more than any gap between methods": (
            ends(run.short["Bolder settings"] - run.short["Same settings"])[0]
            > 0.2
            > np.ptp([scores.mean() for scores in final.values()])
        ),
        "Q-learning's interval holds the optimal value": lowest < exact[0] < highest,
        "exploring explains about a quarter of SARSA's gap": 0.2 < explained / gap < 0.3,
        "most of the rest goes with a constant epsilon": regained > (gap - explained) / 2,
    }
