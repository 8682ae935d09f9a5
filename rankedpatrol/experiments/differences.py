"""Paired differences between agents: each seed gives both the same park and random numbers."""

import itertools

import numpy as np
import pandas as pd

from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.collation import Collation
from rankedpatrol.experiments.references import LEARNING_SCORE, SCORE

MEASURES = (SCORE, "regret", "objective", LEARNING_SCORE)
EVERY_SCENARIO = "all"
COLUMNS = ["scenario", "lam", "agent", "against", "risk", "seeds", *statistics.with_ends(MEASURES)]


def paired_differences(data: Collation) -> pd.DataFrame:
    """`agent`'s mean minus `against`'s, with its 95% interval, for each scenario and pair.

    `against` may also be an anchor that was not asked for. With several scenarios, each pair has
    one more row, in which a seed's differences are first averaged over them all.
    """
    views, everyone = data.views, data.with_anchors["entrant"].unique()
    tables = dict(zip(everyone, data.by_seed(everyone, MEASURES), strict=True))
    # An agent that failed a run of a scenario has no regret there, and is left out.
    played = {
        a: ~np.isnan(table[MEASURES.index("regret")]).any(axis=1) for a, table in tables.items()
    }
    names = {a: [*(view.shown_name(a) for view in views), data.shown_name(a)] for a in everyone}
    places = [*((v.name, v.lam, v.risk) for v in views), (EVERY_SCENARIO, np.nan, data.risk)]
    rows = []
    for agent, against in itertools.product(data.shown["entrant"].unique(), everyone):
        if agent == against:
            continue
        both, difference = played[agent] & played[against], tables[agent] - tables[against]
        difference = np.hstack([difference, statistics.over_scenarios(difference)[:, None]])
        estimates = statistics.estimate(difference).swapaxes(0, 1).reshape(len(places), -1).tolist()
        for k in np.flatnonzero([*both, len(views) > 1 and both.all()]):
            scenario, lam, risk = places[k]
            pair = names[agent][k], names[against][k]
            rows.append([scenario, lam, *pair, risk, len(data.seeds), *estimates[k]])
    return pd.DataFrame(rows, columns=COLUMNS)
