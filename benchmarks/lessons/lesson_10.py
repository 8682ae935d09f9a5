from benchmarks.lessons.intervals import ends


def claims(run):
    def lowest(samples):
        return ends(samples).low

    final, gain = run.final, run.final["DQN"] - run.final["Pairs"]
    return {
        "the triad's smallest example diverges": run.weight > 1_000,
        "the table fails": final["Table"].max() < 0.2,
        "the pairs learn far more than the table": lowest(final["Pairs"] - final["Table"]) > 0.4,
        "the plain features do badly": lowest(final["Pairs"] - final["Plain"]) > 0.4,
        "DQN is far above the plain features": lowest(final["DQN"] - final["Plain"]) > 0.4,
        "the seeds do not separate DQN from the pairs": max(lowest(gain), lowest(-gain)) < 0,
        "no learner's mean reaches the rule": all(
            s.mean() < run.rule_score for s in final.values()
        ),
    }
