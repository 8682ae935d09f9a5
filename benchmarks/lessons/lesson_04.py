def beats(results, winner, loser):
    """Whether the paired 95% interval of the difference in learning score lies above 0."""
    return results.differences(loser).set_index("agent").loc[winner, "learning_score_low"] > 0


def claims(run):
    return {
        "our agent beats RankedCUCB, tuned or not, and prior-only": all(
            beats(run.results, "mine", rival)
            for rival in ("ranked-cucb", "tuned ranked-cucb", "prior-only")
        ),
        "bayes-patrol beats our agent": beats(run.results, "bayes-patrol", "mine"),
        "tuning the rival shrinks our lead": run.paired.regret_low > 0,
        "the paired interval is narrower": (
            run.paired.regret_high - run.paired.regret_low < run.high - run.low
        ),
        "on landscape, prior-only beats RankedCUCB and our agent": all(
            beats(run.leaky, "prior-only", rival)
            for rival in ("ranked-cucb", "tuned ranked-cucb", "mine")
        ),
        "on threshold, our agent is last": all(
            beats(run.broken, rival, "mine") for rival in run.entrants if rival != "mine"
        ),
    }
