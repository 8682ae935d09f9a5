"""The HTML page and the notebook display."""

from collections.abc import Sequence
from typing import NamedTuple

from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.experiments.references import LEARNING_SCORE
from rankedpatrol.report import tables
from rankedpatrol.report.measures import FirstMentions
from rankedpatrol.report.templating import Table, template

MAX_FAILURES = 20


class Picture(NamedTuple):
    caption: str
    png: bytes


class Section(NamedTuple):
    title: str
    tables: list[Table]
    pictures: list[Picture]


def full_page(results: Outcome, chart: Picture | None, sections: Sequence[Section]) -> str:
    return template("report.html").render(
        notes=results.notes,
        verdicts=results.verdicts,
        chart=chart,
        tables=[tables.headline(results), *([tables.leaderboard(results)] if chart else [])],
        defined=FirstMentions(),
        sections=sections,
        failures=results.data.failures.head(MAX_FAILURES).to_dict("records"),
        n_failures=len(results.data.failures),
        manifest=results.manifest,
    )


def notebook_view(results: Outcome) -> str:
    views = [] if results.headline == LEARNING_SCORE else results.data.views
    return template("notebook.html").render(
        notes=results.notes,
        verdicts=results.verdicts,
        headline=tables.headline(results),
        tables=[tables.scenario_tables(view, results.summary)[0] for view in views],
        defined=FirstMentions(),
    )
