from benchmarks.lessons.intervals import ends


def claims(run):
    def tuned(family, method):
        return run.scores[family, method, run.tuned[family, method]]

    def against_ucb(family, method):
        return ends(tuned(family, method) - tuned(family, run.UCB))

    smooth = "landscape-v1"
    return {
        "every tuned method learns": all(ends(tuned(*key)).low > 0 for key in run.tuned),
        "on smooth parks, three simple methods end within 0.15 of UCB": all(
            max(map(abs, against_ucb(smooth, method))) < 0.15
            for method in (run.Greedy, run.EpsilonGreedy, run.Thompson)
        ),
        "Greedy's tuned initial value is high": run.tuned[smooth, run.Greedy] >= 0.5,
        "on camps, UCB beats Greedy": against_ucb("camps", run.Greedy).high < 0,
        "on camps, UCB beats epsilon-greedy": against_ucb("camps", run.EpsilonGreedy).high < 0,
        "a smaller c beats the published methods": all(
            ends(tuned(family, method)).low > ends(run.scores[family, method, c]).high
            for family in run.FAMILIES
            for method, c in run.PUBLISHED
        ),
        "on smooth parks, sharing and RankedCUCB lose to UCB": all(
            against_ucb(smooth, method).high < 0 for method in (run.LipschitzUCB, run.RankedCUCB)
        ),
    }
