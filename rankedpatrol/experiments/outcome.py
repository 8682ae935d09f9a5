"""What a comparison found, as tables and notes."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd

from agents.registry import AGENTS
from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.collation import DRAWN_GROUPS, KEY, collate
from rankedpatrol.experiments.scenarios import DETERRENCE
from rankedpatrol.experiments.store import Store
from rankedpatrol.loading.literals import join_call
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.rendering.lettering import Lettering

ENDS = ("", "_low", "_high")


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
                names = [measure + end for measure in measures for end in ENDS]
                rows.append(
                    runs.iloc[0][["scenario", "lam", "agent", "risk"]].to_dict()
                    | {"seeds": len(runs), "seconds_per_round": runs["seconds"].median()}
                    | dict(zip(names, estimates, strict=True))
                )
        return pd.DataFrame(rows, columns=None if rows else ["scenario", "lam", "agent"])

    @functools.cached_property
    def leaderboard(self) -> pd.DataFrame:
        rows, views = [], self.data.views
        for agent, runs in self.data.shown.groupby("entrant"):
            if not all(agent in view.bands for view in views):
                continue
            scores = runs.pivot(index=["scenario", "lam"], columns="seed", values="score")
            estimate = statistics.interquartile_mean(scores.to_numpy())
            name = " / ".join(dict.fromkeys(view.shown_name(str(agent)) for view in views))
            sees = self.manifest["agents"][agent]["sees"]
            rows.append([name, *estimate, runs["seconds"].median(), sees, _tuning(str(agent))])
        columns = ["agent", *("score" + end for end in ENDS), "seconds_per_round", "sees", "tuned"]
        board = pd.DataFrame(rows, columns=columns)
        return board.sort_values("score", ascending=False, kind="stable", ignore_index=True)

    @property
    def notes(self) -> list[str]:
        data, asked = self.data, len(self.manifest["latest"]["seeds"])
        seeds, notes = len(data.seeds), []
        if any(view.simulated for view in data.views):
            notes.append("Risk is simulated: these numbers say nothing about real snares.")
        if seeds == 1:
            notes.append("One seed gives no interval.")
        else:
            few = " With so few, skewed results can make them too narrow." if seeds < 10 else ""
            notes.append(f"Brackets are 95% Student intervals over {seeds} seeds.{few}")
        if seeds < asked:
            notes.append(f"Only {seeds} of {asked} seeds are finished. The same command resumes.")
        if undefined := int(np.isnan(data.shown["score"]).sum()):
            notes.append(
                f"{undefined} runs have no score, because Optimal does no better than Random there."
            )
        if any(view.env == DETERRENCE for view in data.views):
            notes.append(
                "Under deterrence, regret is against the undisturbed park's optimum, and a score "
                "of 1 is the myopic agent's, which can be beaten."
            )
        elif any(view.is_myopic for view in data.views):
            notes.append("A score of 1 is the myopic agent's, which plans only the coming round.")
        if planned := [
            (view.title.replace("λ", "lam"), *view.planned) for view in data.views if view.planned
        ]:
            notes.append(
                "Where snares stay, optimal is a planner and not the exact optimum, and regret is "
                "against a park with no snares, which nobody can reach."
            )
            notes += [
                f"{title}: no policy's objective can pass {bound:.3f}. The planner's is {own:.3f}"
                + (f", or {own / bound:.1%} of that." if bound > 0 else ".")
                for title, own, bound in planned
            ]
        if (others := len(data.stored) - len(data.shown)) > 0:
            notes.append(f"runs.csv also keeps {others} runs that are not in these tables.")
        if len(self.manifest["libraries"]) > 1:
            notes.append(
                "These runs were made with different code or libraries: see manifest.json."
            )
        for agent, count in data.failures["agent"].value_counts(sort=False).items():
            notes.append(f"{agent} failed {count} runs, and is left out where it failed.")
        return notes + self.lettering.notes

    @functools.cached_property
    def lettering(self) -> Lettering:
        """For the figures, whose key is among the notes."""
        views = self.data.views
        groups = (group for view in views for group in view.park.groups[:DRAWN_GROUPS])
        agents = (agent for view in views for agent in view.bands)
        return Lettering([*groups, *agents, *(view.name for view in views)])


def _tuning(label: str) -> str:
    """Whether one of our agents plays with tuned settings, and if not, which those are."""
    name = label.partition("(")[0]
    tuned = AGENTS[name].tuned if name in AGENTS else None
    if tuned is None:
        return ""
    if label == join_call(name, tuned):
        return "yes"
    return f"no: {join_call(name, tuned)} is" if label == name else "set by you"
