"""The tables that may be given beside a survey: of coordinates, of risk and of features."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Ints


class SideTable(NamedTuple):
    reader: Reader
    source: Table | None
    worksheet: str | None
    argument: str  # The user's argument for the worksheet, such as `risk_sheet`.
    columns: Mapping[str, str | None]  # Those that the user named, by role.

    def read(self, roles: Sequence[names.Role], locations: list[str]) -> Sheet:
        assert self.source is not None
        return self.reader.read(
            self.source, roles, self.columns, locations, self.worksheet, self.argument
        )


def locations_of_rows(
    sheet: Sheet, named: Locations, sites: Locations, others: str | None = None
) -> tuple[Ints, int]:
    """Each row's location, and the column that names it: a cell, or a surveyed location in one."""
    column = guesses.shared_key(sheet, named.title, [*named.names, *sites.names])
    cell_of = np.full(len(named.names) + 1, -1)
    if sites.cells is not None and named.coordinates is not None:
        cell_of[:-1] = sites.cells.at(named.coordinates)
        sheet.keep(sites.cells.respell(sheet, column, [*named.names, *sites.names]))
    cell_of[named.of_row] = sites.of_row
    known = dict(zip(named.names, cell_of.tolist(), strict=False))
    known |= {name: k for k, name in enumerate(sites.names)}
    found = sheet.locate(column, list(known), others)
    place = np.array([*known.values(), -1])[found]
    sheet.skip((place < 0) & (found >= 0), "its location is in no cell")
    return np.asarray(place), column
