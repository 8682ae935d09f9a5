"""What a comparison found."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from agents.registry import AGENTS
from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.collation import KEY, collate
from rankedpatrol.experiments.scenarios import DETERRENCE
from rankedpatrol.experiments.store import Store
from rankedpatrol.loading.literals import join_call
from rankedpatrol_env.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ENDS = ("", "_low", "_high")


class Results:
    """Get one from `compare` or `Results.load`. A notebook shows it as tables."""

    def __init__(self, store: Store) -> None:
        # `report` and the commands read these too. They are no part of the public interface.
        self._folder, self._manifest = store.folder, store.manifest
        self._data = collate(store)

    @classmethod
    def load(cls, folder: PathLike) -> "Results":
        """The latest comparison in a result folder."""
        with Store.open(Path(folder), write=False) as store:
            return cls(store)

    @property
    def folder(self) -> Path | None:
        """Where the runs are stored, if anywhere."""
        return self._folder

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row for each finished run."""
        return self._data.shown.drop(columns=["entrant", "seconds"]).reset_index(drop=True)

    @property
    def failures(self) -> pd.DataFrame:
        """One row for each failed run, with its seed, round and traceback."""
        return self._data.failures

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each scenario and agent: means over seeds, with `_low` and `_high` for 95%.

        An agent that failed a run of a scenario has no row for that scenario.
        """
        shown = self._data.shown
        measures = list(shown.columns.drop([*KEY, "risk", "entrant", "seconds"]))
        groups = dict(iter(shown.groupby(["scenario", "lam", "entrant"])))
        rows = []
        for view in self._data.views:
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
        """The interquartile mean of the score over all scenarios and seeds, best first.

        An agent that failed any run is not ranked.
        """
        rows, views = [], self._data.views
        for agent, runs in self._data.shown.groupby("entrant"):
            if not all(agent in view.bands for view in views):
                continue
            scores = runs.pivot(index=["scenario", "lam"], columns="seed", values="score")
            estimate = statistics.interquartile_mean(scores.to_numpy())
            name = " / ".join(dict.fromkeys(view.shown_name(str(agent)) for view in views))
            sees = self._manifest["agents"][agent]["sees"]
            rows.append([name, *estimate, runs["seconds"].median(), sees, _tuning(str(agent))])
        columns = ["agent", *("score" + end for end in ENDS), "seconds_per_round", "sees", "tuned"]
        board = pd.DataFrame(rows, columns=columns)
        return board.sort_values("score", ascending=False, kind="stable", ignore_index=True)

    @property
    def notes(self) -> list[str]:
        """What a reader of the numbers must be told."""
        data, asked = self._data, len(self._manifest["latest"]["seeds"])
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
        if len(self._manifest["libraries"]) > 1:
            notes.append(
                "These runs were made with different code or libraries: see manifest.json."
            )
        for agent, count in data.failures["agent"].value_counts(sort=False).items():
            notes.append(f"{agent} failed {count} runs, and is left out where it failed.")
        return notes

    def plot(self) -> "Figure":
        """Learning and regret curves, with a row for each scenario."""
        from rankedpatrol.report import curves

        return curves.learning_curves(self._data.views, list(self._manifest["agents"]))

    def report(self, folder: PathLike | None = None) -> Path:
        """Write the CSV tables, the figures and `report.html`, and return that page's path."""
        from rankedpatrol.report import writer

        target = self._folder if folder is None else Path(folder)
        if target is None:
            raise ValueError("these results have no folder; give report() one")
        return writer.write_report(self, target)

    def _repr_html_(self) -> str:
        from rankedpatrol.report import page

        return page.notebook_view(self)

    def __repr__(self) -> str:
        board = self.leaderboard.drop(columns=["sees", "tuned"]).to_string(index=False)
        return "\n".join([board, *self.notes])


def _tuning(label: str) -> str:
    """Whether one of our agents plays with tuned settings, and if not, which those are."""
    name = label.partition("(")[0]
    tuned = AGENTS[name].tuned if name in AGENTS else None
    if tuned is None:
        return ""
    if label == join_call(name, tuned):
        return "yes"
    return f"no: {join_call(name, tuned)} is" if label == name else "set by you"
