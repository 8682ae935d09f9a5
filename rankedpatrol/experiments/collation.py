"""From a store's runs to tables and mean curves, in one pass that holds no run for long."""

import collections
import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from agents.registry import OPTIMAL, knows_truth
from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.episode import BOUND, COUPLED, CURVES, Run, bin_width
from rankedpatrol.experiments.references import ANCHORS, as_shown
from rankedpatrol.experiments.store import NO_RUNS, Store
from rankedpatrol_env import Park, Traits
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support.text import label

KEY = ["scenario", "lam", "agent", "seed"]
LEADING = ["regret", "objective", "expected_snares", "priority", "score", "regret_vs_ranked_cucb",
           "kendall_tau", "projected"]  # fmt: skip
BAND_COLUMNS = (*CURVES, "total_regret")
DRAWN_GROUPS = 12  # Figures show no more.
FAILURE_COLUMNS = [*KEY, "round", "traceback"]


@dataclasses.dataclass
class ScenarioView:
    """What the figures of one scenario draw."""

    name: str
    lam: float
    env: str
    is_own_world: bool  # Whether `env` plays a user's world.
    traits: Traits
    horizon: int
    park: Park  # The first seed's.
    bands: dict[str, statistics.Band] = dataclasses.field(default_factory=dict)
    effort: dict[str, Floats] = dataclasses.field(default_factory=dict)
    planned: tuple[float, float] | None = None  # Optimal's objective and a bound, if not exact.
    is_coupled: bool = False  # A user's world with no curves, and so no Optimal and no score.

    @property
    def title(self) -> str:
        return f"{label(self.name)}, λ = {self.lam:g}"

    @property
    def simulated(self) -> bool:
        return self.park.simulated or self.traits.risk_is_simulated

    @property
    def risk(self) -> str:
        return "simulated" if self.simulated else "given"

    @property
    def rounds(self) -> Ints:
        """The last round of each point of a curve."""
        width = bin_width(self.horizon)
        return np.minimum(width * np.arange(1, math.ceil(self.horizon / width) + 1), self.horizon)

    def rows_of(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[(table["scenario"] == self.name) & (table["lam"] == self.lam)]

    def shown_name(self, agent: str) -> str:
        return as_shown(agent, self.traits)


@dataclasses.dataclass
class Collation:
    views: list[ScenarioView]
    seeds: list[int]  # Those of the latest comparison that every agent has been run on.
    stored: pd.DataFrame  # Every finished run of an agent that was ever asked for.
    shown: pd.DataFrame  # Those of the latest comparison, with `entrant` and `seconds`.
    with_anchors: pd.DataFrame  # The same, and those of the anchors that were not asked for.
    failures: pd.DataFrame

    @property
    def risk(self) -> str:
        return "simulated" if any(view.simulated for view in self.views) else "given"

    def shown_name(self, agent: str) -> str:
        return name_across(self.views, agent)


def name_across(views: Sequence[ScenarioView], agent: str) -> str:
    """An agent's name over several scenarios, such as "optimal / myopic"."""
    return " / ".join(dict.fromkeys(view.shown_name(agent) for view in views))


def collate(store: Store) -> Collation:
    latest = store.manifest["latest"]
    views = {
        (s["name"], s["lam"]): ScenarioView(
            s["name"],
            s["lam"],
            s["settings"]["env"],
            "world" in s["settings"],
            store.traits(s),
            int(s["settings"]["horizon"]),
            store.park(s["name"], latest["seeds"][0]),
        )
        for s in store.manifest["scenarios"]
    }
    needed = {*latest["agents"], *ANCHORS}
    made = collections.Counter(seed for _, _, agent, seed in store.attempted() if agent in needed)
    seeds = [seed for seed in latest["seeds"] if made[seed] == len(needed) * len(views)]
    if not seeds:
        raise ValueError(f"{store.folder} holds no finished seed yet. {NO_RUNS}")

    rows, counted, truthful = [], set(seeds), _agents_given_the_truth(store)
    failures: list[list[Any]] = []
    for run in store.runs():
        key, view = [run.scenario, run.lam, run.agent, run.seed], views[run.scenario, run.lam]
        if run.traceback is not None:
            if run.agent in needed and run.seed in counted:
                failures.append([*key, run.failed_round, run.traceback])
        elif COUPLED in run.numbers:
            view.is_coupled = True
        else:
            rows.append(dict(zip(KEY, key, strict=True), seconds=run.seconds, **run.numbers))
            if run.agent in latest["agents"] and run.seed in counted:
                _add_curves(view, run, run.seed == latest["seeds"][0])
    # If any run found a world to be coupled, all of Optimal's runs there used false curves.
    void = {(*key, agent) for key, view in views.items() if view.is_coupled for agent in truthful}
    rows = [row for row in rows if (row["scenario"], row["lam"], row["agent"]) not in void]
    # Those get no curves. Nor does an agent that failed, whose other runs would flatter it.
    for scenario, lam, agent, *_ in (*void, *failures):
        views[scenario, lam].bands.pop(agent, None)
        views[scenario, lam].effort.pop(agent, None)
    if not rows:
        raise ValueError(f"every run failed, the first with:\n{failures[0][-1]}")

    table = _table(pd.DataFrame(rows), views)
    if BOUND in table:
        planner = table[(table["entrant"] == OPTIMAL) & table["seed"].isin(seeds)]
        for view in views.values():
            view.planned = tuple(view.rows_of(planner)[["objective", BOUND]].mean())
    listed = [name for name, agent in store.manifest["agents"].items() if agent["listed"]]
    return Collation(
        views=list(views.values()),
        seeds=seeds,
        stored=table[table["entrant"].isin(listed)].drop(columns=["entrant", "seconds"]),
        shown=table[table["entrant"].isin(latest["agents"]) & table["seed"].isin(seeds)],
        with_anchors=table[table["entrant"].isin(needed) & table["seed"].isin(seeds)],
        failures=pd.DataFrame(failures, columns=FAILURE_COLUMNS),
    )


def _agents_given_the_truth(store: Store) -> list[str]:
    """Their labels. A user may relabel our agents, so the name is read from the identity."""
    agents = store.manifest["agents"].items()
    return [name for name, one in agents if knows_truth(one["identity"].split(" revision ")[0])]


def _add_curves(view: ScenarioView, run: Run, with_map: bool) -> None:
    curves = np.asarray(run.curves, np.float64)
    total_regret = np.cumsum(curves[:, CURVES.index("regret")] * np.diff(view.rounds, prepend=0))
    view.bands.setdefault(run.agent, statistics.Band()).add(np.column_stack([curves, total_regret]))
    if with_map and run.effort is not None:
        view.effort[run.agent] = run.effort


def _table(runs: pd.DataFrame, views: dict[tuple[str, float], ScenarioView]) -> pd.DataFrame:
    """Add what is measured against the anchors, on the same park with the same luck."""
    same_luck = ["scenario", "lam", "seed"]
    regrets = runs.pivot(index=same_luck, columns="agent", values="regret")
    anchors = regrets.reindex(pd.MultiIndex.from_frame(runs[same_luck]), columns=list(ANCHORS))
    reference, random, optimal = anchors.to_numpy().T
    own = [views[key] for key in zip(runs["scenario"], runs["lam"], strict=True)]
    if BOUND in runs:
        runs[BOUND] = runs.groupby(same_luck)[BOUND].transform("max")
    runs = runs.assign(
        score=statistics.score(runs["regret"].to_numpy(), random, optimal),
        regret_vs_ranked_cucb=runs["regret"] - reference,
        entrant=runs["agent"],
        agent=list(map(ScenarioView.shown_name, own, runs["agent"])),
        risk=[view.risk for view in own],
    )
    return runs[[*KEY, *LEADING, *runs.columns.drop([*KEY, *LEADING])]]
