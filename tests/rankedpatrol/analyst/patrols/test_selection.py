import pandas as pd

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, gpx, layer, table, totals


def test_a_leg_that_where_removes_is_not_walked():
    points = [(500, 500), (1500, 500), (1500, 500), (8400, 500), (8500, 500), (9500, 500)]
    by = ["Foot", "Foot", "Car", "Car", "Foot", "Foot"]
    times = ["8:00", "9:00", "9:00", "9:30", "10:00", "11:00"]
    records = table(points, times, Transport=by, Category="Snare")
    assert totals(records, where="Transport=Foot") == (2, 4)
    assert totals(records[::-1], where="Transport=Foot") == (2, 4)


def test_where_reaches_tracks_by_their_name_or_a_cut_heading(tmp_path):
    road = [(500, 4500), (8500, 4500)]
    records = pd.concat([table(ROUTE), table(road, **{"Patrol ID": "V1"})], ignore_index=True)
    records["Patrol Transport Type"] = ["Foot"] * 7 + ["Car"] * 2
    where = "Patrol Transport Type=Foot"
    assert totals(records, gpx(tmp_path / "v.gpx", road, name="v1"), where=where) == (3, 0)
    log = import_log(PARK, [records, gpx(tmp_path / "v.gpx", road)], where=where)
    assert "`where` cannot tell" in " ".join(log.cautions)
    cut = {"Patrol_Sta": ["2025-01-06"] * 2, "Patrol_Tra": ["Foot", "Car"]}
    assert totals(records, layer(tmp_path / "t.shp", [ROUTE, road], **cut), where=where) == (3, 0)


def test_a_file_with_no_find_is_named(cli):
    PARK.save("park.json")
    table(ROUTE, Category="Snare").to_csv("a.csv", index=False)
    table(ROUTE, day="2025-02-03", Category="Collet").to_csv("b.csv", index=False)
    printed = cli("import-log", "park.json", "a.csv", "b.csv", "--find", "Snare")
    assert "Warning: no row of 'b.csv' matches" in printed


def test_no_observer_is_listed_but_each_searched_column_is(cli):
    titles = ["Observation by", "Found by", "Signature", "Responsable activité", "Observé par"]
    PARK.save("park.json")
    table(ROUTE, **dict.fromkeys(titles, "Zed Banda"), Alat="Jerat").to_csv("a.csv", index=False)
    printed = cli("import-log", "park.json", "a.csv")
    assert "Alat" in printed
    printed += cli("import-log", "park.json", "a.csv", "--where", "Observé par=Ann", code=2)
    assert "Banda" not in printed


def test_show_lists_a_column_that_was_withheld(cli):
    PARK.save("park.json")
    table(ROUTE, Alat="Jerat", **{"Tipe temuan": "Jejak"}).to_csv("a.csv", index=False)
    printed = cli("import-log", "park.json", "a.csv")
    assert ("Jejak" in printed, "Jerat" in printed, "--show" in printed) == (True, False, True)
    assert "Jerat" in cli("import-log", "park.json", "a.csv", "--show", "alat")
    assert "has a column 'Gear'" in cli(
        "import-log", "park.json", "a.csv", "--show", "Gear", code=2
    )


def test_a_word_in_a_column_of_people_is_told():
    log = import_log(PARK, table(ROUTE, Reporter="Snare 1"), find="Snare")
    assert "only in 'Reporter', which names people" in warnings_of(log)
