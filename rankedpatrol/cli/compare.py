"""`rankedpatrol compare`."""

from typing import Annotated

import typer

from rankedpatrol.cli import options, terminal
from rankedpatrol.cli.report import show_results


def command(
    park: options.Park = None,
    agent: Annotated[
        list[str] | None,
        typer.Option(
            help="An agent to run: a name from `rankedpatrol list`, name(option=value), "
            "file.py:Class, module:Class, or the file of a trained policy. Repeatable.",
            show_default="the paper's agents, and others that suit the scenario",
        ),
    ] = None,
    lam: options.Lams = None,
    seeds: options.Seeds = 30,
    horizon: options.Horizon = None,
    budget: options.Budget = None,
    jobs: options.Jobs = 1,
    out: options.Folder = None,
    suite: options.Suite = None,
    env: options.Env = None,
    setting: options.Settings = None,
    first_seed: options.FirstSeed = 0,
    park_seed: options.ParkSeed = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            help="Run on a cluster, through the Dask scheduler at this address, such as "
            "tcp://HOST:8786."
        ),
    ] = None,
    replace: options.Replace = False,
    against: options.Against = None,
) -> None:
    """Compare agents on the same parks with the same random numbers.

    Runs are saved as they finish, and the same command resumes. The exit code is 1 if an agent
    failed a run.
    """
    from agents.registry import MYOPIC
    from rankedpatrol.experiments import comparison
    from rankedpatrol.experiments.outcome import known_label
    from rankedpatrol.experiments.references import ANCHORS
    from rankedpatrol.experiments.suites import choose_suite
    from rankedpatrol.loading.entrants import entrants

    settings = options.settings(
        setting, park=park, lam=lam, horizon=horizon, budget=budget, env=env, park_seed=park_seed
    )
    found = choose_suite(suite, settings)
    chosen, asked = found.scenarios, entrants(agent or found.agents)
    if against is not None:  # Refuse a wrong name before the runs, not after them.
        known_label(against, [*(one.label for one in asked), *ANCHORS, MYOPIC])
    folder = out or comparison.default_folder(suite or chosen[0].name, chosen)
    with terminal.progress_bar("Runs") as progress:
        results = comparison.run_all(
            chosen,
            asked,
            range(first_seed, first_seed + seeds),
            jobs,
            scheduler,
            folder,
            replace=replace,
            progress=progress,
        )
    show_results(results, in_full=suite is None, against=against)
    if len(results.data.failures):
        raise typer.Exit(1)
