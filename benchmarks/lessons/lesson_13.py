def claims(run):
    ladder, fixed = run.ladder, "optimal(plan='fixed')"
    mean, low, high = (ladder[f"objective{end}"] for end in ("", "_low", "_high"))
    visits = {name: (levels > 0).sum() for name, levels in run.patrols.items()}
    return {
        "the bandits do no better than Random": (
            high[["ranked-cucb", "bayes-patrol"]].max() < high["random"]
        ),
        "the best fixed patrol is far above Random": low[fixed] > high["random"] + 0.5,
        "knowing the curves is not enough": run.repeated["Best for the curves"] < low["random"],
        "the best fixed patrol is spread more thinly": (
            visits["Best fixed patrol"] > 2 * visits["Best for the curves"]
        ),
        "a location sweeps with full effort or waits": all(
            ((efforts == 0) | (efforts == 1)).mean() > 0.9 for efforts in run.efforts.values()
        ),
        "it waits longer at a higher price": (run.efforts[2] <= run.efforts[1]).all(),
        "who finds most does not keep most out": ladder["expected_snares"].idxmax()
        != mean.idxmax(),
        "value iteration is near the bound": run.ours > 0.98 * ladder["objective_bound"]["optimal"],
        "PPO passes Random, far below myopic": (
            high["random"] < run.last.min() < run.last.max() < mean["myopic"] - 0.3
        ),
    }
