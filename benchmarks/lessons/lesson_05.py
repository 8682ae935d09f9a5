def lead(results, agent, against):
    """The paired 95% interval of the difference in learning score."""
    row = results.differences(against).set_index("agent").loc[agent]
    return row.learning_score_low, row.learning_score_high


def claims(run):
    least_gain, most_gain = lead(run.results, "LinUCB", "Blind")
    least_cost, most_cost = lead(run.calm, "Blind", "LinUCB")
    return {
        "LinUCB beats Blind by far": least_gain > 0.2,
        "Blind beats prior-only": lead(run.results, "Blind", "prior-only")[0] > 0,
        "greedy loses most of that lead": lead(run.results, "LinUCB", "greedy")[0] > most_gain / 2,
        "OffByOne is worse than Blind": lead(run.results, "Blind", "OffByOne")[0] > 0,
        "a useless context has a cost": least_cost > 0,
        "that cost is smaller than the gain": most_cost < least_gain,
        "LinUCB stays far from optimal": lead(run.results, "optimal", "LinUCB")[0] > 0.4,
    }
