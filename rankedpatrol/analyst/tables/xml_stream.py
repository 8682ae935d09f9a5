"""Reading XML as a stream, so that a large file takes little memory."""

from collections.abc import Callable
from typing import IO, Any
from xml.parsers import expat

from rankedpatrol.analyst.tables.findings import Refusal

Attributes = dict[str, str]


def walk(
    file: IO[bytes],
    start: Callable[[str, Attributes], object],
    end: Callable[[str, str], object] = lambda tag, text: None,
    encoding: str | None = None,
) -> None:
    """Stream XML: each tag with its attributes, then with its text. Prefixes are dropped.

    An `encoding` overrides the one that the file declares.
    """
    parser, pieces = expat.ParserCreate(encoding), list[str]()

    def opened(tag: str, attributes: Attributes) -> None:
        pieces.clear()
        start(tag.rpartition(":")[2], attributes)

    def refuse(*_: Any) -> None:
        raise Refusal("its XML defines entities, which no real export does")

    parser.buffer_text, parser.EntityDeclHandler = True, refuse
    parser.StartElementHandler, parser.CharacterDataHandler = opened, pieces.append
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2], "".join(pieces))
    try:
        parser.ParseFile(file)
    except expat.ExpatError as error:
        raise Refusal(f"its XML is damaged ({error})") from None
