import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved, warned

TITLES = "Waypoint ID,Waypoint Date,X,Y,Observation Category 0,Jenis satwa,Jumlah"
KANCIL = "Kancil - Tragulus kanchil"
FIRST = f"1,4-Mar-25,30.005,-2.005,Satwa,{KANCIL},3;2,4-Mar-25,30.005,-2.005,Jerat,,6"
SECOND = f"3,5-Mar-25,30.015,-2.005,Satwa,{KANCIL},;4,5-Mar-25,30.015,-2.005,Satwa,Rusa,9"


def in_cells(*tables, rank="Kancil", **options):
    files = [saved(rows, f"{k}.csv") for k, rows in enumerate(tables)]
    return list(counts(files, rank, cell_size="0.01deg", **options).values())


@pytest.mark.parametrize("rank", ["Kancil", "tragulus kanchil", KANCIL])
def test_either_half_of_a_name_in_files_that_overlap(rank):
    assert in_cells(f"{TITLES};{FIRST}", f"{TITLES};{FIRST};{SECOND}", rank=rank) == [3, 1]


def test_a_carcass_is_told_from_a_sighting():
    table = f"{TITLES};{FIRST};{SECOND.replace('Satwa', 'Bangkai')}"
    assert 'where="Observation Category 0=Satwa"' in warned(saved(table), "Kancil")
    assert in_cells(table, where="Observation Category 0=Satwa") == [3]


def test_a_row_for_each_member():
    rows = [f"{name},{row}" for name in ("Ann", "Bo") for row in FIRST.split(";")]
    assert in_cells(";".join([f"Member,{TITLES}", *rows])) == [3]


def test_a_column_for_each_species():
    assert in_cells("Waypoint ID,Waypoint Date,X,Y,Kancil;1,4-Mar-25,30.005,-2.005,4") == [4]


def test_a_name_that_stands_alone_is_not_half_of_another():
    where = "4-Mar-25,30.005,-2.005,Satwa"
    rows = f"1,{where},Elephant,1;2,{where},Elephant - Old dung,30"
    assert in_cells(f"{TITLES};{rows}", rank="Elephant") == [1]
    assert "'Elephant - Old dung' is not counted" in warned("0.csv", "Elephant")


def test_a_usual_column_of_counts_comes_before_jumlah():
    english = f"{TITLES.replace('Jumlah', 'Count')};{FIRST.replace('4-Mar', '9-Mar')}"
    assert in_cells(english, f"{TITLES};{FIRST}") == [6]
    assert in_cells(f"{TITLES},Count;{FIRST.split(';')[0]},7") == [7]
