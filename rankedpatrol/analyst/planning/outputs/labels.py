"""Names on a map of squares, written so that they hide no square that matters."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from rankedpatrol_env.arrays import Bools, Floats

LARGEST, SMALLEST, BESIDE = 9.0, 4.8, 6.5  # Font sizes.
INSIDE = 0.9  # A name takes up no more than this share of its square's width and height.
GAP = 0.3  # Of a square's side: the length of the line from a square to a name beside it.
SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def write(axes: Axes, squares: Floats, names: list[str], is_dark: Bools) -> int:
    """Name the first of the `squares`, whose sides are 1, and return how many names had room.

    The names go inside their squares if all fit. Otherwise each goes beside its square, on ground
    that no other square or name takes. The figure's layout must be final.
    """
    texts = [
        axes.text(x, y, name, ha="center", va="center", fontsize=BESIDE, linespacing=1.0)
        for (x, y), name in zip(squares, names, strict=False)
    ]
    to_data = axes.transData.inverted()
    sizes = np.array([text.get_window_extent().transformed(to_data).size for text in texts])
    if not texts or (fitting := BESIDE * INSIDE / max(sizes.max(), 1e-9)) >= SMALLEST:
        for text, dark in zip(texts, is_dark, strict=False):
            text.set(fontsize=min(fitting, LARGEST), color="white" if dark else "black")
        return len(texts)
    return _move_beside(axes, squares, texts, sizes)


def _move_beside(axes: Axes, squares: Floats, texts: list[Text], sizes: Floats) -> int:
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    centres, halves = squares, np.full(squares.shape, 0.5)  # Of all that is taken.
    for square, text, half in zip(squares, texts, sizes / 2, strict=False):
        places = square + SIDES * (0.5 + GAP + half)
        on_map = ((places - half >= low) & (places + half <= high)).all(axis=1)
        overlaps = (abs(places[:, None] - centres) < half + halves + GAP / 3).all(axis=2)
        free = np.flatnonzero(on_map & ~overlaps.any(axis=1))
        if not len(free):
            text.remove()
            continue
        place, side = places[free[0]], SIDES[free[0]]
        text.set(position=tuple(place), bbox={"color": "white", "pad": 0, "lw": 0})
        axes.plot(*(square + np.outer([0.5, 0.5 + GAP], side)).T, color="black", linewidth=0.7)
        centres, halves = np.vstack([centres, place]), np.vstack([halves, half])
    return len(centres) - len(squares)
