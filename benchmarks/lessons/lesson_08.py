import numpy as np


def claims(run):
    def ends(samples):
        return run.interval(samples)[1:]

    final, estimates = run.final, run.estimates
    low, high = ends(final["Q-learning"] - final["SARSA"])
    lowest, highest = ends(estimates["Q-learning"])
    gap = run.optimal - estimates["SARSA"].mean()
    explained = run.optimal - run.exploring
    error = run.own - estimates["SARSA"]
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
        "Q-learning's interval holds the optimal value": lowest < run.optimal < highest,
        "exploring explains about a quarter of SARSA's gap": 0.2 < explained / gap < 0.3,
        "about half is error": ends(error)[0] > 0 and 0.4 < error.mean() / gap < 0.6,
    }
