"""A comparison from Python: `compare`, and the `Results` that it gives."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from rankedpatrol.experiments.comparison import Progress, choose_scenarios, default_agents, run_all
from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.loading.entrants import AgentSpec, entrant, entrants
from rankedpatrol_env.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results:
    """Get one from `compare` or `Results.load`. A notebook shows it as tables."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @classmethod
    def load(cls, folder: PathLike) -> "Results":
        """The latest comparison in a result folder."""
        return cls(Outcome.load(folder))

    @property
    def folder(self) -> Path | None:
        """Where the runs are stored, if anywhere."""
        return self._outcome.folder

    @property
    def table(self) -> pd.DataFrame:
        """One row for each finished run."""
        return self._outcome.table

    @property
    def failures(self) -> pd.DataFrame:
        """One row for each failed run, with its seed, round and traceback."""
        return self._outcome.data.failures

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each scenario and agent: means over seeds, with `_low` and `_high` for 95%.

        An agent that failed a run of a scenario has no row for that scenario.
        """
        return self._outcome.summary

    @property
    def leaderboard(self) -> pd.DataFrame:
        """The interquartile mean of the score over all scenarios and seeds, best first.

        An agent that failed any run is not ranked.
        """
        return self._outcome.leaderboard

    @property
    def curves(self) -> pd.DataFrame:
        """The learning curves: a row for each scenario, agent and round, with means over seeds.

        An episode of more than 500 rounds is averaged in bins, and `round` is a bin's last.
        """
        return self._outcome.curves

    def differences(self, against: AgentSpec) -> pd.DataFrame:
        """Each agent's score, regret and objective minus those of `against`, paired by seed.

        There is a row for each scenario and agent, with `_low` and `_high` for 95%. With several
        scenarios, the scenario "all" has the mean over them.

        Args:
            against: An agent of this comparison, or one of "ranked-cucb", "random" and "optimal".
        """
        label = entrant(against).label if callable(against) else str(against)
        return self._outcome.differences(label)

    @property
    def notes(self) -> list[str]:
        """What a reader of the numbers must be told."""
        return self._outcome.notes

    def plot(self) -> "Figure":
        """Learning and regret curves, with a row for each scenario."""
        from rankedpatrol.report import curves  # Tables alone need no matplotlib.

        outcome = self._outcome
        with outcome.lettering.in_use():
            return curves.learning_curves(outcome.data.views, list(outcome.manifest["agents"]))

    def report(self, folder: PathLike | None = None) -> Path:
        """Write the CSV tables, the figures and `report.html`, and return that page's path."""
        from rankedpatrol.report import writer

        return writer.write_report(self._outcome, folder)

    def _repr_html_(self) -> str:
        from rankedpatrol.report import page

        return page.notebook_view(self._outcome)

    def __repr__(self) -> str:
        shown = self.leaderboard.drop(columns=["sees", "tuned"])
        if len(shown) and shown["score"].isna().all():
            shown = self.summary[["lam", "agent", "objective", "objective_low", "objective_high"]]
        return "\n".join([shown.to_string(index=False), *self.notes])


def compare(
    agents: Iterable[AgentSpec] | Mapping[str, AgentSpec] | None = None,
    *,
    suite: str | None = None,
    seeds: int | Iterable[int] = 30,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    replace: bool = False,
    progress: Progress | None = None,
    **settings: Any,
) -> Results:
    """Run each agent on the same parks with the same luck.

    Args:
        agents: Names, such as `"ranked-cucb(radius='paper')"`; `"file.py:Class"`; paths of trained
            policies; classes; or factories, called as `factory(problem, seed=seed)`. A mapping
            gives them labels. By default: the paper's five, and ours that suit the scenarios.
        suite: The name of a fixed set of scenarios, in place of `settings`.
        seeds: How many, from 0, or the seeds themselves. Run k has park seed k and noise seed k.
        jobs: Local processes; -1 for one a core.
        scheduler: The address of a Dask scheduler, to run there.
        out: A folder that keeps each run as it finishes, and gets the report.
        replace: Discard stored runs whose settings or source differ, instead of refusing.
        progress: Called with (runs done, runs to do).
        **settings: `env`, and its arguments, such as `park`, `horizon` and `budget`. `lam` may be
            a list. With `park_seed`, every run plays that one park.
    """
    chosen = choose_scenarios(suite, settings)
    folder = None if out is None else Path(out)
    asked = entrants(default_agents(chosen) if agents is None else agents)
    results = Results(
        run_all(chosen, asked, seeds, jobs, scheduler, folder, replace=replace, progress=progress)
    )
    if folder is not None:
        results.report()
    return results
