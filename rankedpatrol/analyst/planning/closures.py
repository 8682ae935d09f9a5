"""`--closed`: the locations to keep out of in this round."""

import os
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.analyst.cells import OLD_NAME, Cells
from rankedpatrol.analyst.importing import guesses
from rankedpatrol.analyst.sheets import names
from rankedpatrol.analyst.sheets.reader import Reader
from rankedpatrol.analyst.sheets.sheet import Column
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Bools


def open_locations(closed: Any, park: Park, reader: Reader, worksheet: str | None) -> Bools:
    """`closed` lists locations: in a table, one on each line of a file, or as names."""
    is_open = np.ones(park.n_locations, np.bool_)
    if closed is None:
        return is_open
    if park.effort_levels[0] > 0:
        raise ValueError("--closed needs a park with 0 among its effort levels")
    if not isinstance(closed, str | os.PathLike | pd.DataFrame):
        closed = pd.DataFrame({"location": list(closed)}, dtype=object)
    sheet = reader.read(closed, [names.LOCATION], {}, park.locations, worksheet, "--closed-sheet")
    column, cells = guesses.shared_key(sheet, None, list(park.locations)), Cells.of(park)
    title, (values, codes) = sheet.header[column], sheet.columns[column]
    is_cell = cells is not None and (cells.grid.is_name(title) or OLD_NAME.fullmatch(title))
    if is_cell or names.Lookup(park.locations).find(title) is not None:  # It has no heading.
        sheet.columns = [Column([*values, title], np.append(codes, len(values)))]
        sheet.rows, sheet.header, column = np.append(sheet.rows, 1), ["location"], 0
    elif column not in guesses.usual_columns(sheet, names.LOCATION):
        sheet.caution(f"{title!r} is no location, so it is taken for a heading.")
    if cells is not None:
        sheet.keep(cells.respell(sheet, column, park.locations))
    is_open[sheet.locate(column, park.locations)] = False
    sheet.note(f"{(~is_open).sum():,} locations are closed for this round.")
    return is_open
