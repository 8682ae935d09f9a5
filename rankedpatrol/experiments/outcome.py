"""What a comparison found, as tables and notes."""

import functools
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from agents.registry import AGENTS, knows_truth
from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.collation import BAND_COLUMNS, DRAWN_GROUPS, KEY, collate
from rankedpatrol.experiments.differences import paired_differences
from rankedpatrol.experiments.notes import notes_on
from rankedpatrol.experiments.statistics import with_ends
from rankedpatrol.experiments.store import Store
from rankedpatrol.loading.literals import join_call, split_call
from rankedpatrol_env.rendering.lettering import Lettering
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike


class Outcome:
    """The latest comparison in a store. `rankedpatrol.Results` is its public face."""

    def __init__(self, store: Store) -> None:
        self.folder, self.manifest = store.folder, store.manifest
        self.data = collate(store)

    @classmethod
    def load(cls, folder: PathLike) -> "Outcome":
        with Store.open(Path(folder), write=False) as store:
            return cls(store)

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        return self.data.shown.drop(columns=["entrant", "seconds"]).reset_index(drop=True)

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        shown = self.data.shown
        measures = list(shown.columns.drop([*KEY, "risk", "entrant", "seconds"]))
        groups = dict(iter(shown.groupby(["scenario", "lam", "entrant"])))
        rows = []
        for view in self.data.views:
            for agent in view.bands:
                runs = groups[view.name, view.lam, agent]
                estimates = statistics.estimate(runs[measures].to_numpy().T).ravel()
                rows.append(
                    runs.iloc[0][["scenario", "lam", "agent", "risk"]].to_dict()
                    | {"seeds": len(runs), "seconds_per_round": runs["seconds"].median()}
                    | dict(zip(with_ends(measures), estimates, strict=True))
                )
        return pd.DataFrame(rows, columns=None if rows else ["scenario", "lam", "agent"])

    @functools.cached_property
    def leaderboard(self) -> pd.DataFrame:
        rows, views = [], self.data.views
        by_agent = list(self.data.shown.groupby("entrant"))
        if all(view.is_coupled for view in views):  # No score will order them.
            by_agent.sort(key=lambda group: -group[1]["objective"].mean())
        for agent, runs in by_agent:
            if not all(agent in view.bands for view in views):
                continue
            scores = runs.pivot(index=["scenario", "lam"], columns="seed", values="score")
            estimate = statistics.interquartile_mean(scores.to_numpy())
            name = self.data.shown_name(str(agent))
            sees = self.manifest["agents"][agent]["sees"]
            rows.append([name, *estimate, runs["seconds"].median(), sees, _tuning(str(agent))])
        columns = ["agent", *with_ends(["score"]), "seconds_per_round", "sees", "tuned"]
        board = pd.DataFrame(rows, columns=columns)
        return board.sort_values("score", ascending=False, kind="stable", ignore_index=True)

    @functools.cached_property
    def curves(self) -> pd.DataFrame:
        key, measures = ["scenario", "lam", "agent", "risk", "seeds"], with_ends(BAND_COLUMNS)
        tables = []
        for view in self.data.views:
            for agent, band in view.bands.items():
                mean, half = band.mean, band.half_width()
                numbers = np.stack([mean, mean - half, mean + half], axis=-1).reshape(len(mean), -1)
                cells = view.name, view.lam, view.shown_name(agent), view.risk, band.count
                first = dict(zip(key, cells, strict=True), round=view.rounds)
                tables.append(pd.DataFrame(first | dict(zip(measures, numbers.T, strict=True))))
        if not tables:
            return pd.DataFrame(columns=[*key, "round", *measures])
        return pd.concat(tables, ignore_index=True)

    @functools.cached_property
    def all_differences(self) -> pd.DataFrame:
        return paired_differences(self.data)

    def differences(self, against: str) -> pd.DataFrame:
        """The rows of `all_differences` against one agent."""
        if knows_truth(against) and all(view.is_coupled for view in self.data.views):
            raise ValueError(f"{against} cannot play a world that couples its locations")
        ran = self.data.with_anchors["entrant"].unique()
        names = {name: agent for agent in ran for name in (self.data.shown_name(agent), agent)}
        agent = names[known_label(against, names)]
        shown = {self.data.shown_name(agent), *(view.shown_name(agent) for view in self.data.views)}
        rows = self.all_differences
        return rows[rows["against"].isin(shown)].reset_index(drop=True)

    @property
    def notes(self) -> list[str]:
        return notes_on(self.data, self.manifest) + self.lettering.notes

    @functools.cached_property
    def lettering(self) -> Lettering:
        """For the figures, whose key is among the notes."""
        views = self.data.views
        groups = (group for view in views for group in view.park.groups[:DRAWN_GROUPS])
        agents = (agent for view in views for agent in view.bands)
        return Lettering([*groups, *agents, *(view.name for view in views)])


def known_label(against: str, labels: Collection[str]) -> str:
    """The label among `labels` that `against` means: `Mine` may also be given as `mine.py:Mine`."""
    if against not in labels:
        target, options = split_call(against)
        label = join_call(Path(target).name.rpartition(":")[2], options)
        against = label if label in labels else against
    return checks.one_of("agent to compare against,", against, labels)


def _tuning(label: str) -> str:
    """Whether one of our agents plays with tuned settings, and if not, which those are."""
    name = label.partition("(")[0]
    tuned = AGENTS[name].tuned if name in AGENTS else None
    if tuned is None:
        return ""
    if label == join_call(name, tuned):
        return "yes"
    return f"no: {join_call(name, tuned)} is" if label == name else "set by you"
