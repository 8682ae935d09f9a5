"""The templates of our pages. Jinja escapes every name."""

import base64
from typing import NamedTuple

import jinja2

from rankedpatrol_env.support.text import printable

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("rankedpatrol.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["base64"] = lambda data: base64.b64encode(data).decode()
_templates.filters["printable"] = printable
template = _templates.get_template


class Table(NamedTuple):
    """For a page or a terminal. Each cell is a value and, on a second line, its interval."""

    title: str
    header: list[str]
    rows: list[list[str]]
    words: tuple[int, ...] = (0,)  # The columns that hold no numbers.
    key: tuple[str, ...] = ()  # Sentences that define its measures.
