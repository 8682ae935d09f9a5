"""Files as people save them, through the park importer."""

import openpyxl
import pandas as pd
import pytest

from rankedpatrol import import_park
from rankedpatrol.analyst.tables import sources
from rankedpatrol_env import Park

CLEAN = "site,Éléphant,lion\n007,3,0.5\nCôte,0,2\nNA,1,0\n"
PARK = Park([[3, 0, 1], [0.5, 2, 0]], groups=["Éléphant", "lion"], locations=["007", "Côte", "NA"])
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, rank="éléphant,LION", **options):
        path = tmp_path / "survey.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return import_park(path, rank, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")
        ),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "Survey, dry season\nSite:,North\n\n" + CLEAN,
        "Survey,,\n,,\n" + CLEAN.replace("\n", "\n,,\n"),
        CLEAN + "TOTAL,4,2.5\n\nSource: our cameras,,\n",
        CLEAN.replace(",", " ,\u00a0").replace("site", "SITE"),
        CLEAN.replace("Côte,0", "Co\u0302te,").replace("1,0", "1,NA"),
        CLEAN.replace("NA,", "site,Éléphant,lion\nNA,"),
        CLEAN.replace("site", ""),
        "Species,Camera ID,Count\nÉléphant,007,1\néléphant,007,2\n"
        "lion,007,.5\nlion,Côte,2\nÉléphant,NA,1\n,Total,6.5",
    ],
)
def test_reads_like_the_clean_file(read, content):
    assert read(content).park == PARK


def test_other_scripts_in_a_code_page(read):
    content = "site,слон,lion\nСевер,1,2\n".encode("cp1251")
    assert read(content, "Слон").park.locations == ("Север",)
    with pytest.raises(ValueError, match="encoding="):
        read(content, "lion")
    assert read(content, "lion", encoding="cp1251").park.locations == ("Север",)


def test_a_number_that_could_be_two_needs_the_flag(read):
    content = "site;a\nx;1.500\ny;2\n"
    with pytest.raises(ValueError, match=r"row 2, column 'a'.*1\.5 or 1500.*decimal="):
        read(content, "a")
    assert read(content, "a", decimal="comma").totals == {"a": 1502}
    assert read(content, "a", decimal="point").totals == {"a": 3.5}
    assert read(content + "z;0,5\n", "a").totals == {"a": 1502.5}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "Title\n\n" + CLEAN.replace("0,2", "0,-2"),
            r"survey.csv, row 5, column 'lion': '-2' is negative",
        ),
        (CLEAN.replace("0,2", "0,two"), "row 3, column 'lion': 'two' is not a number"),
        (CLEAN.replace("0,2", "0,inf"), "not a number"),
        (CLEAN.replace("0.5", "0,5"), "row 2 has 4 cells"),
        (CLEAN.replace("Côte", '"Côte'), "row 3 opens a quote"),
        (CLEAN.replace("lion", "lions"), "Did you mean 'lions'"),
        ("site,Éléphant,lion,lion\na,1,2,3", "more than one column"),
        ("site,camera,Éléphant,lion\na,b,1,2", "columns=..location"),
        ("site,Éléphant,lion\na,1,1\nb,2,2\nc,3,4\nAlles,6,7", "sums of the rows above"),
        ("site,Éléphant,lion\n", "no rows"),
        ("", "empty"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\x89PNG\0\0 and so on, and so on, and so on", "cannot read"),
    ],
)
def test_bad_tables_name_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_limits(read, monkeypatch):
    monkeypatch.setattr(sources, "MAX_ROWS", 2)
    for content in (CLEAN, CLEAN * 100):
        with pytest.raises(ValueError, match="limit of 2"):
            read(content)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "survey.xlsx"
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Counts")
    for row in (
        ["Survey"],
        [],
        ["site", "Éléphant", "lion"],
        [7, 3, 0.5],
        ["Côte", None, "2"],
        ["NA", 1],
    ):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(path)
    assert import_park(path, "elephant,lion").park == PARK
    book.copy_worksheet(sheet)["B4"] = "=1+2"
    book.save(path)
    with pytest.raises(ValueError, match="sheet`"):
        import_park(path, "elephant,lion")
    assert import_park(path, "elephant,lion", sheet="counts").park == PARK
    with pytest.raises(ValueError, match=r"row 4.*formula with no saved result"):
        import_park(path, "elephant,lion", sheet="Counts Copy")


def test_data_frames():
    frame = pd.DataFrame({"site": PARK.locations, "Éléphant": [3, None, 1], "lion": [0.5, 2, 0]})
    for table in (frame, frame.set_index("site"), frame.convert_dtypes()):
        assert import_park(table, PARK.groups).park == PARK
