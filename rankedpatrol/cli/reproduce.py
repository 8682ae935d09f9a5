"""`rankedpatrol reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from rankedpatrol.cli import options, terminal


def command(
    seeds: options.Seeds = 30,
    horizon: Annotated[int, typer.Option(help="The number of rounds in a run.")] = 500,
    jobs: options.Jobs = 1,
    out: Annotated[Path, typer.Option(help="The folder for the runs and the figure.")] = Path(
        "results/paper"
    ),
    replace: options.Replace = False,
) -> None:
    """Run the paper's experiment on synthetic and landscape parks, and draw its Figure 2."""
    from rankedpatrol.experiments.reproduction import reproduce
    from rankedpatrol.report import measures, paper_figure, style, tables, writer

    with terminal.progress_bar("Runs") as progress:
        results = reproduce(out, seeds, horizon, jobs, replace, progress)
    views, defined = results.data.views, measures.FirstMentions()
    for view in views:
        if view.lam in dict(paper_figure.PANELS):
            terminal.show_table(*defined(tables.scenario_tables(view, results.summary)[0]))
    terminal.say("\n" + "\n".join(results.notes))
    figure = paper_figure.figure_2(views, results.summary)
    writer.write_with_tables(results, out, style.images(figure, out / "figures" / "figure-2"))
    terminal.say(
        f"Wrote {out / 'figures' / 'figure-2.png'}, its PDF, and {out / 'runs.csv'}.\n"
        f"`rankedpatrol report {out}` draws every scenario."
    )
