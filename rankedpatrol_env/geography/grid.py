"""Where a real park lies: its grid, and the outlines that its maps draw."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography.planar import METRES_PER_DEGREE
from rankedpatrol_env.support import checks

Line = tuple[tuple[float, float], ...]
Outlines = tuple[tuple[str, tuple[Line, ...]], ...]
_NAME = re.compile(r"(.+)_([EW])(\d+)([NS])(\d+)", re.IGNORECASE)


@dataclasses.dataclass(frozen=True)
class Grid:
    """Cells that count from the origin of the coordinates, so a name is always the same ground.

    On longitude and latitude, a side in metres is kept true by bands: the rows within one degree
    of latitude share a width in degrees, and their columns count from the prime meridian.
    """

    size: float
    unit: str  # Of `size`.
    over: str  # The unit of the coordinates.
    # For names such as E3N2, which counted from the survey's corner: that x and y, and two sides.
    corner: tuple[float, float, float, float] | None = None

    def __post_init__(self) -> None:
        checks.number("the grid's size", self.size, 1e-7)
        checks.one_of("grid unit", self.over, ("degrees", "metres"))
        checks.one_of("grid unit", self.unit, sorted({"metres", self.over}))
        if self.corner is not None:
            vars(self)["corner"] = tuple(checks.array("the corner", self.corner, (4,)).tolist())

    @property
    def label(self) -> str:
        if self.unit == "degrees":
            return f"{self.size:.10g}deg"
        return f"{self.size / 1000:.10g}km" if self.size >= 1000 else f"{self.size:.10g}m"

    @property
    def height(self) -> float:
        return self.size if self.unit == self.over else self.size / METRES_PER_DEGREE

    def widths(self, rows: Ints) -> Floats:
        if self.unit == self.over:
            return np.full(np.shape(rows), self.size)
        band = np.clip(np.floor((rows + 0.5) * self.height) + 0.5, -89.5, 89.5)
        return np.asarray(self.height / np.cos(np.radians(band)))

    def cells(self, xy: Floats) -> Ints:
        """The (column, row) of each point. One on an edge belongs to the east or the north."""
        x = xy[:, 0] if self.over == "metres" else wrapped(xy[:, 0])
        rows = np.floor(xy[:, 1] / self.height + 1e-9).astype(np.int64)
        return np.column_stack([np.floor(x / self.widths(rows) + 1e-9).astype(np.int64), rows])

    def sides(self, cells: Ints) -> Floats:
        return np.column_stack([self.widths(cells[:, 1]), np.full(len(cells), self.height)])

    def centres(self, cells: Ints) -> Floats:
        """A cell that the 180th meridian cuts to half or less has the middle of what is left."""
        sides = self.sides(cells)
        centres = (cells + 0.5) * sides
        if self.over == "degrees":
            x = centres[:, 0]
            inner_edge = abs(x) - sides[:, 0] / 2
            centres[:, 0] = np.where(abs(x) >= 180, np.sign(x) * (inner_edge + 180) / 2, x)
        return np.asarray(centres)

    def names(self, cells: Ints) -> list[str]:
        """Such as `1km_E501N9000`, whose corner nearest the origin is 501 and 9,000 cells away."""
        return [
            f"{self.label}_{f'E{e}' if e >= 0 else f'W{~e}'}{f'N{n}' if n >= 0 else f'S{~n}'}"
            for e, n in cells.tolist()
        ]

    def is_name(self, text: str) -> bool:
        match = _NAME.fullmatch(text)
        return match is not None and match[1].lower() == self.label


def cell_keys(cells: Ints) -> Ints:
    """One number for each (column, row), so that cells can be looked up."""
    return (cells[:, 1] << 32) + cells[:, 0]


def wrapped(longitudes: Floats) -> Floats:
    """From −180 up to 180. Those that lie there already stay exactly as they are."""
    return np.asarray(longitudes - 360 * np.floor((longitudes + 180) / 360))


def as_grid(given: Grid | Mapping[str, Any]) -> Grid:
    try:
        return given if isinstance(given, Grid) else Grid(**given)
    except TypeError:
        raise ValueError(
            "grid must hold a size, its unit, and the unit that it lies over"
        ) from None


def as_outlines(given: Any) -> Outlines:
    """From pairs of a name and its lines. A line of one point is a dot."""
    try:
        return tuple(
            (str(name), tuple(tuple(map(tuple, _line(line))) for line in lines))
            for name, lines in given
        )
    except TypeError:
        raise ValueError("outlines must be pairs of a name and a list of lines") from None


def _line(points: Any) -> Any:
    return checks.array("an outline", points, ("points", 2)).tolist()
