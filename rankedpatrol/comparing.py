"""A comparison from Python: `compare`, and the `Results` that it gives."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from rankedpatrol.experiments.comparison import Progress, run_all
from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.experiments.suites import choose_suite
from rankedpatrol.loading.entrants import AgentSpec, entrant, entrants
from rankedpatrol_env.support.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results:
    """The results of a comparison, as tables, figures and a report. A notebook shows the tables.

    Get them from `compare` or `Results.load`, and not from this constructor.

    Args:
        outcome: The internal record of the comparison, which those two functions supply.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @classmethod
    def load(cls, folder: PathLike) -> "Results":
        """Open the latest comparison in a result folder.

        Args:
            folder: The `out` of an earlier `compare`, or the `--out` of `rankedpatrol compare`.
        """
        return cls(Outcome.load(folder))

    @property
    def folder(self) -> Path | None:
        """The folder where the runs are stored, or None if `compare` was given no `out`."""
        return self._outcome.folder

    @property
    def table(self) -> pd.DataFrame:
        """A DataFrame with a row for each finished run, such as its `regret` and its `score`."""
        return self._outcome.table

    @property
    def failures(self) -> pd.DataFrame:
        """A DataFrame with a row for each failed run, with its seed, round and traceback."""
        return self._outcome.data.failures

    @property
    def summary(self) -> pd.DataFrame:
        """A DataFrame of means over seeds, with a row for each scenario and agent.

        Columns that end in `_low` and `_high` hold the ends of 95% intervals. An agent that failed
        a run of a scenario has no row for that scenario.
        """
        return self._outcome.summary

    @property
    def leaderboard(self) -> pd.DataFrame:
        """A DataFrame of each agent's score over all scenarios and seeds, best first.

        A run's score is 0 at Random's regret and 1 at Optimal's. `score` is its interquartile mean,
        with a 95% interval. An agent that failed any run is not ranked.
        """
        return self._outcome.leaderboard

    @property
    def curves(self) -> pd.DataFrame:
        """A DataFrame of learning curves, with a row for each scenario, agent and round.

        It holds means over seeds. An episode of more than 500 rounds is averaged in bins, and
        `round` is the last round of a bin.
        """
        return self._outcome.curves

    def differences(self, against: AgentSpec) -> pd.DataFrame:
        """Each agent's score, regret and objective minus those of `against`, paired by seed.

        Args:
            against: The label or the class of an agent in this comparison, or one of "ranked-cucb",
                "random" and "optimal", which run in every comparison.

        Returns:
            A DataFrame with a row for each scenario and agent. Columns that end in `_low` and
            `_high` hold the ends of 95% intervals. With several scenarios, the scenario "all" has
            the mean over them.
        """
        label = entrant(against).label if callable(against) else str(against)
        return self._outcome.differences(label)

    @property
    def notes(self) -> list[str]:
        """Sentences that qualify the numbers, such as that the risk is simulated."""
        return self._outcome.notes

    def plot(self) -> "Figure":
        """A matplotlib figure of learning and regret curves, with a row for each scenario."""
        from rankedpatrol.report import curves  # Tables alone need no matplotlib.

        outcome = self._outcome
        with outcome.lettering.in_use():
            return curves.learning_curves(outcome.data.views, list(outcome.manifest["agents"]))

    def report(self, folder: PathLike | None = None) -> Path:
        """Write the CSV tables, the figures and `report.html`, and return that page's path.

        Args:
            folder: Where to write them. None means the results' own `folder`, which they must have.
        """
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
    """Run each agent on the same parks with the same random numbers.

    A scenario is an environment with its arguments, and a run is one agent's episode of a scenario
    on one seed. docs/benchmarking.md explains the measures.

    Args:
        agents: A list of agents, or a mapping from labels to agents. An agent is a name, such as
            `"ranked-cucb(radius='paper')"`; `"file.py:Class"` or `"module:Class"`; the path of a
            trained policy; a class; or a factory, called as `factory(problem, seed=seed)`. None
            means the paper's agents and those of this project that suit the scenarios.
        suite: The name of a fixed set of scenarios, such as "standard-v0", in place of `settings`.
            `rankedpatrol list` shows the names. With None, `settings` give the scenarios.
        seeds: How many seeds, from 0, or the seeds themselves. Seed k gives the park, the finds and
            the agent their random numbers.
        jobs: The number of local processes, or -1 for one on each core.
        scheduler: The address of a Dask scheduler to run on, such as "tcp://host:8786". None means
            this machine.
        out: A folder that keeps each run as it finishes, and gets the report. The same call then
            resumes from it. With None, nothing is written.
        replace: Discard the runs in `out` whose settings or source have changed. Otherwise such a
            folder is refused.
        progress: A function that is called with (runs done, runs in all), or None.
        **settings: `env`, an environment's id (by default "RankedPatrol-v0"), and its arguments,
            such as `park`, `horizon` and `budget`, which `RankedPatrolEnv` documents. `lam` may be
            a list, for a scenario at each λ. With `park_seed`, every run plays that one park.
            `observation` and `render_mode` are refused.

    Returns:
        The `Results`. An agent that raises an error in a run fails only that run, which is then
        listed in `Results.failures`.

    Example:
        >>> import rankedpatrol
        >>> results = rankedpatrol.compare(["ranked-cucb", "random"], seeds=2, horizon=20)
        >>> results.summary[["agent", "seeds"]]
                 agent  seeds
        0       random      2
        1  ranked-cucb      2
    """
    chosen = choose_suite(suite, settings)
    folder = None if out is None else Path(out)
    asked = entrants(chosen.agents if agents is None else agents)
    outcome = run_all(
        chosen.scenarios, asked, seeds, jobs, scheduler, folder, replace=replace, progress=progress
    )
    results = Results(outcome)
    if folder is not None:
        results.report()
    return results
