"""Paired differences between agents: each seed gives both the same park and random numbers."""

import itertools

import numpy as np
import pandas as pd

from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.collation import Collation
from rankedpatrol_env.arrays import Floats

MEASURES = ("score", "regret", "objective")
EVERY_SCENARIO = "all"
COLUMNS = ["scenario", "lam", "agent", "against", "risk", "seeds", *statistics.with_ends(MEASURES)]


def paired_differences(data: Collation) -> pd.DataFrame:
    """`agent`'s mean minus `against`'s, with its 95% interval, for each scenario and pair.

    `against` may also be an anchor that was not asked for. With several scenarios, each pair has
    one more row, in which a seed's differences are first averaged over them all.
    """
    by_agent = {
        key: runs.sort_values("seed")[list(MEASURES)].to_numpy().T
        for key, runs in data.with_anchors.groupby(["scenario", "lam", "entrant"])
        if len(runs) == len(data.seeds)  # An agent that failed a run is left out.
    }
    asked, everyone = data.shown["entrant"].unique(), data.with_anchors["entrant"].unique()
    rows = []
    for agent, against in itertools.product(asked, everyone):
        found = []
        for view in data.views:
            ours, theirs = (by_agent.get((view.name, view.lam, one)) for one in (agent, against))
            if agent != against and ours is not None and theirs is not None:
                found.append(difference := ours - theirs)
                names = map(view.shown_name, (agent, against))
                rows.append([view.name, view.lam, *names, view.risk, *_estimates(difference)])
        if len(found) == len(data.views) > 1:
            overall = statistics.mean(np.stack(found, axis=-1))
            names = map(data.shown_name, (agent, against))
            rows.append([EVERY_SCENARIO, np.nan, *names, data.risk, *_estimates(overall)])
    return pd.DataFrame(rows, columns=COLUMNS)


def _estimates(differences: Floats) -> list[float]:
    """From (measures, seeds): the number of seeds, and each measure's mean and interval."""
    return [differences.shape[1], *statistics.estimate(differences).ravel()]
