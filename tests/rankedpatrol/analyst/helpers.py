"""Ways to make a small file, and to look at what was read from it."""

from pathlib import Path

import openpyxl

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park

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
