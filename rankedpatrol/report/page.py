"""The HTML page and the notebook display. Jinja escapes every name."""

import base64
from collections.abc import Sequence
from typing import NamedTuple

import jinja2

from rankedpatrol.experiments.results import Results
from rankedpatrol.report import tables
from rankedpatrol_env.text import printable

MAX_FAILURES = 20

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("rankedpatrol.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["base64"] = lambda data: base64.b64encode(data).decode()
_templates.filters["printable"] = printable


class Picture(NamedTuple):
    caption: str
    png: bytes


class Section(NamedTuple):
    title: str
    tables: list[tables.Table]
    pictures: list[Picture]


def full_page(results: Results, sections: Sequence[Section]) -> str:
    return _templates.get_template("report.html").render(
        notes=results.notes,
        leaderboard=tables.leaderboard(results),
        sections=sections,
        failures=results.failures.head(MAX_FAILURES).to_dict("records"),
        n_failures=len(results.failures),
        manifest=results._manifest,
    )


def notebook_view(results: Results) -> str:
    each = [tables.scenario_tables(view, results.summary)[0] for view in results._data.views]
    return _templates.get_template("notebook.html").render(
        notes=results.notes, leaderboard=tables.leaderboard(results), tables=each
    )
