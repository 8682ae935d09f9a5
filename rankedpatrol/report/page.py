"""The HTML page and the notebook display."""

from collections.abc import Sequence
from typing import NamedTuple

from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.report import tables
from rankedpatrol.report.templating import Table, template

MAX_FAILURES = 20


class Picture(NamedTuple):
    caption: str
    png: bytes


class Section(NamedTuple):
    title: str
    tables: list[Table]
    pictures: list[Picture]


def full_page(results: Outcome, sections: Sequence[Section]) -> str:
    return template("report.html").render(
        notes=results.notes,
        leaderboard=tables.leaderboard(results),
        sections=sections,
        failures=results.data.failures.head(MAX_FAILURES).to_dict("records"),
        n_failures=len(results.data.failures),
        manifest=results.manifest,
    )


def notebook_view(results: Outcome) -> str:
    each = [tables.scenario_tables(view, results.summary)[0] for view in results.data.views]
    return template("notebook.html").render(
        notes=results.notes, leaderboard=tables.leaderboard(results), tables=each
    )
