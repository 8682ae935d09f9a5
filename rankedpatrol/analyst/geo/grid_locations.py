"""From a point, or from a cell's name in a table, to a location of a gridded park."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.geography.grid import Grid, cell_keys

OLD_NAME = re.compile(r"E(\d+)N(\d+)", re.IGNORECASE)
OLD_NAMES = (
    "it has old cell names, which count from the survey's south-west corner. They mean the right "
    "ground only if no sighting has moved that corner since they were written."
)


def how_to_get_a_grid() -> str:
    size, boundary = option("cell_size"), option("boundary")
    return f"import the survey again with {size}, and with {boundary} if you have one"


class Cells:
    """The cells of a grid that are locations."""

    def __init__(self, grid: Grid, centres: Floats) -> None:
        self.grid, self.centres = grid, centres
        self._index = pd.Index(cell_keys(grid.cells(centres)))

    @classmethod
    def of(cls, park: Park) -> "Cells | None":
        return (
            None
            if park.grid is None or park.coordinates is None
            else cls(park.grid, park.coordinates)
        )

    def at(self, xy: Floats) -> Ints:
        """Each point's location, or −1."""
        known, found = (abs(xy) < 2**31 * self.grid.height).all(axis=1), np.full(len(xy), -1)
        found[known] = self._index.get_indexer(pd.Index(cell_keys(self.grid.cells(xy[known]))))
        return found

    def respell(self, sheet: Sheet, column: int, known: Sequence[str]) -> Bools:
        """Turn old names into today's. Gives the rows to keep: those of the park's own cells."""
        own, cells = set(map(str.casefold, known)), sheet.columns[column].values
        strange = {k: t for k, t in enumerate(sheet.texts(column)) if t.casefold() not in own}
        outside = [k for k, text in strange.items() if self.grid.is_name(text)]
        old = {k: match for k, text in strange.items() if (match := OLD_NAME.fullmatch(text))}
        if old and self.grid.corner:
            steps = np.array([match.groups() for match in old.values()], np.float64) - 0.5
            centres = self.grid.corner[:2] + steps * self.grid.corner[2:]
            names = self.grid.names(self.grid.cells(centres))
            for k, name, place in zip(old, names, self.at(centres).tolist(), strict=True):
                cells[k] = name
                if place < 0:
                    outside.append(k)
            sheet.caution(f"{OLD_NAMES} {strange[min(old)]!r} is read as {names[0]!r}, and so on.")
        return kept_inside(sheet, ~np.isin(sheet.columns[column].codes, outside))


def kept_inside(sheet: Sheet, inside: Bools) -> Bools:
    sheet.skip(~inside, "it is in no cell of the park")
    sheet.caution(
        "in no cell of the park, and left out: {}. A park that is imported with "
        f"{option('boundary')} has all its cells.",
        ~inside,
    )
    return inside
