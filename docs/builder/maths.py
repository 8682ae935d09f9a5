"""A Sphinx extension for maths.

It draws each equation as SVG, so that none needs a script or the network. And it typesets a symbol
that prose writes plainly, such as d_gi, with its subscript.
"""

import functools
import re
from typing import Any
from xml.etree import ElementTree

import ziamath
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

SIZE = 17  # Pixels: a little more than the text, since this font is small for its size.
SUBSCRIPT = re.compile(r"(?<=\b[A-Za-zΑ-ω])_([a-z]{1,2})\b")  # After a symbol of one letter.


def as_svg(tex: str, inline: bool) -> str:
    """The equation in the colour of the text around it, with its TeX for screen readers."""
    ziamath.config.svg2 = False  # Plain paths. Shared glyphs would repeat their ids on a page.
    drawing = ziamath.Latex(tex, size=SIZE, inline=inline, color="currentColor")
    svg = drawing.svgxml()
    svg.attrib.update({"class": "maths", "role": "img", "aria-label": " ".join(tex.split())})
    if inline:
        _, top, _, height = map(float, svg.attrib["viewBox"].split())
        svg.set("style", f"vertical-align: {-(top + height):.2f}px")  # y = 0 is the baseline.
    return ElementTree.tostring(svg, encoding="unicode")


def _visit(translator: HTML5Translator, node: nodes.Element, inline: bool) -> None:
    svg = as_svg(node.astext(), inline)
    translator.body.append(svg if inline else f'<div class="math">{svg}</div>')
    raise nodes.SkipNode


def lower_subscripts(app: Sphinx, page: nodes.document) -> None:
    prose = nodes.paragraph | nodes.emphasis | nodes.strong
    for text in [text for text in page.findall(nodes.Text) if isinstance(text.parent, prose)]:
        parts = SUBSCRIPT.split(text.astext())  # Text and subscripts, in turn.
        if len(parts) > 1:
            new = [nodes.subscript("", s) if k % 2 else nodes.Text(s) for k, s in enumerate(parts)]
            text.parent.replace(text, new)


def setup(app: Sphinx) -> dict[str, Any]:
    inline, block = (functools.partial(_visit, inline=inline) for inline in (True, False))
    app.add_html_math_renderer("svg", (inline, None), (block, None))
    app.connect("doctree-read", lower_subscripts)
    return {"parallel_read_safe": True}
