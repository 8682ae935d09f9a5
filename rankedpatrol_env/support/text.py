"""Users' names, made safe to show."""

import re

# Control characters, which a terminal would obey; broken characters; marks that reverse the text;
# and the two characters that XML forbids.
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, with control characters spelt out."""
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], text)


def label(text: str, width: int = 32) -> str:
    """Printable text, cut to a length that fits a title or a legend."""
    shown = printable(text)
    return shown if len(shown) <= width else shown[: width - 1] + "…"
