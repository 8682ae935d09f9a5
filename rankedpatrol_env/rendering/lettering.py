"""Users' names in figures: in installed fonts that have their script, or else as numbers."""

import contextlib
import contextvars
import functools
from collections.abc import Iterable, Iterator
from typing import Any

from rankedpatrol_env.support.text import label, printable

NO_FONT = (
    "No installed font has the letters of some names, so figures show numbers in their place: {}. "
    "A font for that script, such as one of the Noto family, would draw them."
)
_numbers: contextvars.ContextVar[dict[str, str]] = contextvars.ContextVar("numbers")


class Lettering:
    """The fonts that some names need, and a number for each name that no font can draw."""

    def __init__(self, names: Iterable[str]) -> None:
        distinct = list(dict.fromkeys(names))
        letters = frozenset(c for name in distinct for c in printable(name) if not c.isascii())
        self.families, lacking = _fonts_for(letters) if letters else ([], frozenset())
        unreadable = (name for name in distinct if lacking.intersection(name))
        self.numbers = {name: f"[{k}]" for k, name in enumerate(unreadable, 1)}

    @property
    def notes(self) -> list[str]:
        """The key to the numbers, if there are any, for the text that goes with the figures."""
        key = "; ".join(f"{number} {printable(name)}" for name, number in self.numbers.items())
        return [NO_FONT.format(key)] if key else []

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """Build figures inside this. Their text keeps its fonts wherever it is drawn later."""
        import matplotlib as mpl

        token = _numbers.set(self.numbers)
        try:
            with mpl.rc_context({"font.family": [*mpl.rcParams["font.family"], *self.families]}):
                yield
        finally:
            _numbers.reset(token)


def drawn(name: str, width: int = 32) -> str:
    """A name as a figure shows it, under the `Lettering` that is in use."""
    return _numbers.get({}).get(name) or label(name, width)


def _fonts_for(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Few families that between them have what the usual font lacks, and what none of them has."""
    from matplotlib import font_manager

    def held(font: Any) -> frozenset[str]:
        try:
            face = font_manager.get_font(font)
        except (OSError, RuntimeError):  # It has been removed, or cannot be scaled.
            return frozenset()
        return frozenset(letter for letter in letters if face.get_char_index(ord(letter)))

    lacking, families = letters - held(font_manager.findfont(font_manager.FontProperties())), []
    having = {name: held(font) for name, font in (_upright_fonts() if lacking else {}).items()}
    while best := max(having, key=lambda name: len(having[name] & lacking), default=None):
        if not having[best] & lacking:
            break
        families.append(best)
        lacking -= having[best]
    return families, lacking


def _upright_fonts() -> dict[str, Any]:
    """The regular face of each installed family, with sans-serif ones first."""
    from matplotlib import font_manager

    _notice_new_fonts()
    faces = sorted(
        (
            face
            for face in font_manager.fontManager.ttflist
            # A font of last resort has a box for every letter, and TeX's put symbols for letters.
            if face.style == "normal"
            and not face.name.replace(" ", "").lstrip(".").startswith(("LastResort", "cm"))
        ),
        key=lambda face: (face.weight != 400, "Sans" not in face.name, face.name),
    )
    found: dict[str, Any] = {}
    for face in faces:
        found.setdefault(face.name, font_manager.FontPath(face.fname, face.index))
    return found


@functools.cache
def _notice_new_fonts() -> None:
    """Matplotlib lists the fonts once for good, and so misses one that was installed for this."""
    from matplotlib import font_manager

    known = {face.fname for face in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)
