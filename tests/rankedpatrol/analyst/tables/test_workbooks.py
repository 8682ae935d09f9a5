import datetime
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import (
    ABC,
    CASES,
    animals,
    counts,
    formatted,
    told,
    workbook,
)


def test_formulas_that_were_never_worked_out_are_refused():
    with pytest.raises(ValueError, match=r"row 2, column 'snares'.*Open the workbook.*save it"):
        plan(ABC, CASES / "xlsx-placeholder-zero/log.xlsx", budget=4)


def test_a_workbook_as_its_user_sees_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Survey"
    for row in (["site", "ox"], ["Big_x0020_tree", 2], [7, 5], [8, None], [None, 1]):
        book.active.append(row)
    book.active.merge_cells("B3:B4")  # Five animals, and not ten.
    book.active.merge_cells("A4:A5")
    places = book.create_sheet("Places")
    for row in (["site", "lon", "lat"], ["Big tree", 20, -5], [7, 20.1, -5], [8, 20.2, -5]):
        places.append(row)
    log = book.create_sheet("Log")
    log.append(["date", "site", "hours", "snares"])
    log.append([datetime.date(2025, 1, 6), "A", datetime.timedelta(hours=2.5), 1])
    book.save(path := tmp_path / "book.xlsx")
    imported = import_park(path, "ox", sheet="Survey", coordinates=path, coordinates_sheet="places")
    assert animals(imported) == {"Big tree": 2, "7": 5, "8": 1}
    assert imported.park.coordinates[:, 0].tolist() == [20, 20.1, 20.2]
    assert "between levels" not in told(plan(ABC, path, budget=3, sheet="Log"))
    for place, value, cause in (("B2", "#DIV/0!", "#DIV/0!"), ("XFD999999", 1, "spread over")):
        book.active[place] = value
        book.save(path)
        with pytest.raises(ValueError, match=cause):
            import_park(path, "ox", sheet="Survey")


def test_xls_and_ods(tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("Counts")
    for r, row in enumerate([["site", "ox"], [None, 1], [None, 2], ["B", 4]]):
        for c, value in enumerate(row):
            if value is not None:
                sheet.write(r + 1, c + 1, value)
    sheet.write_merge(2, 3, 1, 1, 7, xlwt.easyxf(num_format_str="000"))
    sheet.row(4).hidden = True
    old.save(tmp_path / "old.xls")
    frame = pd.DataFrame({"site": "007", "visit": ["x", "y"], "ox": [1, 2]})
    frame.loc[2] = "B", "x", 4
    frame.set_index(["site", "visit"]).to_excel(tmp_path / "open.ods", startrow=1, startcol=1)
    for name in ("open.ods", "old.xls"):
        imported = import_park(tmp_path / name, "ox")
        assert animals(imported) == {"007": 3, "B": 4}
    assert "row 5" in imported.cautions[0]


def test_columns_under_one_merged_heading_are_told_apart():
    book = workbook("A1:A2 B1:C1", survey="Site,Lion,;,2023,2024;A,1,4;B,3,1")
    with pytest.raises(ValueError, match="Did you mean 'Lion 202"):
        counts(book)
    assert counts(book, "Lion 2023+Lion 2024") == {"A": 5, "B": 4}
    assert counts(workbook("B1:C1 B2:C2", survey="Site,Lion,;A,5,")) == {"A": 5}


def test_a_number_is_named_as_it_is_shown_and_counts_as_itself():
    book = workbook(survey="site,lion;1,5;1,4;1,3;1,2;1,1")
    codes = {"A2": '"CT"00', "A3": r"\T\R\-0", "A4": '"Site "0', "A5": "000", "B2": '"n "0'}
    right = {"CT01": 5, "TR-1": 4, "Site 1": 3, "001": 2, "1": 1}
    assert counts(formatted(book, **codes)) == right
    with zipfile.ZipFile(book) as old, zipfile.ZipFile("floats.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>1</v>", b"<v>1.0</v>"))
    assert b"<v>1.0</v>" in Path("floats.xlsx").read_bytes()
    assert counts("floats.xlsx") == right


def test_a_log_of_such_numbers_fits_a_park_of_bare_ones():
    book = workbook(log="round,site,hours,snares;1,7,2,1;2,7,2,0")
    formatted(book, A2='"Tour "0', A3='"Tour "0', B2='"CT"00', B3='"CT"00')
    table = plan(Park([[1, 1]], None, [0, 1, 2], locations=["7", "8"]), book, budget=1).table
    assert table.set_index("location")["past_visits"].to_dict() == {"7": 2, "8": 0}


@pytest.mark.parametrize(
    ("merged", "rows", "visits"),
    [("A2:A3", "1,7,2,1;,8,2,0", {"7": 1, "8": 1}), ("B2:B3", "1,7,2,1;2,,2,0", {"7": 2, "8": 0})],
)
def test_such_a_number_may_be_merged_over_rows(merged, rows, visits):
    book = workbook(merged, log=f"round,site,hours,snares;{rows}")
    formatted(book, A2='"Tour "0', B2='"CT"00')
    table = plan(Park([[1, 1]], None, [0, 1, 2], locations=["7", "8"]), book, budget=1).table
    assert table.set_index("location")["past_visits"].to_dict() == visits
