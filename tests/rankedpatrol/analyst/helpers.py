"""Ways to make a small file, and to look at what was read from it."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park
from rankedpatrol_env.geography.grid import Grid

CASES = Path(__file__).parents[2] / "data" / "cases"
HOT = CASES / "hot-cell-never-patrolled"

LEO = "Panthera leo"

ABC = Park([[3, 2, 1]], effort_levels=[0, 1, 2, 2.5, 4], locations=list("ABC"))


def animals(imported):
    """The first group's animals, by location."""
    animals = imported.park.density[0] * next(iter(imported.totals.values()))
    return dict(zip(imported.park.locations, animals.round(9).tolist(), strict=True))


def told(result):
    return " ".join(result.notes)


def saved(rows, name="table.csv"):
    """Rows are parted by semicolons."""
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(rows.replace(";", "\n") + "\n", encoding="utf-8")
    return name


def workbook(merged="", **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows.split(";"):
            sheet.append([int(c) if c.isdecimal() else c or None for c in row.split(",")])
        for cells in merged.split():
            sheet.merge_cells(cells)
    book.save("book.xlsx")
    return "book.xlsx"


def formatted(book, **codes):
    opened = openpyxl.load_workbook(book)
    for cell, code in codes.items():
        opened.worksheets[-1][cell].number_format = code
    opened.save(book)
    return book


def counts(table, rank="lion", **options):
    return animals(import_park(table, rank, **options))


def warned(table, rank="lion", **options):
    return " ".join(import_park(table, rank, **options).cautions)


def plan_of(log):
    return plan(Park([[1, 1]], None, [0, 1, 2], locations=["A", "B"]), log, budget=1)


def warnings_of(result):
    return " ".join(result.cautions)


KM_GRID = Grid(1000, "metres", "metres")


def gridded(picture, grid=KM_GRID, corner=(500, 9000), density=None, **more):
    """A park drawn as rows parted by spaces, north first, and the location of each letter.

    `#` is not in the park. A digit is a cell's risk, in tenths; any other cell has 0.02.
    """
    signs = {
        (x, y): sign
        for y, row in enumerate(picture.split()[::-1])
        for x, sign in enumerate(row)
        if sign != "#"
    }
    cells = np.array(list(signs)) + corner
    risk = [int(sign) / 10 if sign.isdecimal() else 0.02 for sign in signs.values()]
    park = Park(
        density(np.array([*signs.values()])) if density else np.ones((1, len(cells))),
        np.outer(risk, [0, 0.5, 0.8, 1]),
        [0, 1, 2, 3],
        locations=grid.names(cells),
        coordinates=grid.centres(cells),
        coordinate_unit=grid.over,
        grid=grid,
        **more,
    )
    return park, dict(zip(signs.values(), park.locations, strict=True))


def walked(park, *posts, **options):
    """Each post is its location or its (x, y), its walks and its km. The curves are known."""
    rows = [
        {"post": f"P{k}", "walks": walks, "km": km}
        | ({"location": at} if isinstance(at, str) else {"x": at[0], "y": at[1]})
        for k, (at, walks, km) in enumerate(posts)
    ]
    return plan(park, posts=pd.DataFrame(rows), **{"agent": "optimal"} | options)
