from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_park
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import CASES

SURVEY = pd.DataFrame({"site": ["a", "b"], "ox": [1, 3], "elk": [2, 0], "yak": [1, 1]})


def test_gorongosa_from_table_to_comparison(cli, real_tables, no_figures):
    table = real_tables / "gorongosa.csv"
    assert list(import_park(table, "LOAF,PALE,SYCA,PHAF").totals.values()) == [313, 9, 39, 2120]
    assert "60 locations" in cli(
        "import-park", table, "--rank", "LOAF,PALE,SYCA,PHAF", "--out", "g.json"
    )
    assert "Risk is simulated" in cli("compare", "--park", "g.json", "--seeds", 2, "--out", "out")
    regret = pd.read_csv("out/runs.csv").groupby("agent")["regret"].mean()
    assert (
        regret["optimal"] == 0 < regret["bayes-patrol"] < regret["ranked-cucb"] < regret["random"]
    )


def test_penessoulou(real_tables):
    rank = "Manis gigantea,Syncerus caffer,Erythrocebus patas,Tragelaphus scriptus"
    imported = import_park(real_tables / "penessoulou.csv", rank)
    park = imported.park
    assert list(imported.totals.values()) == [3, 1890, 2870, 830]
    assert (park.n_locations, park.coordinate_unit) == (39, "metres")
    assert set(np.array(park.locations)[np.isnan(park.coordinates[:, 0])]) == {"2G3", "FCPEN"}


def test_rank_orders_and_joins():
    imported = import_park(SURVEY, "yak, ox + elk")
    assert imported.totals == {"yak": 2, "ox+elk": 6}
    assert imported.park.density.tolist() == [[0.5, 0.5], [0.5, 0.5]]
    with pytest.raises(ValueError, match="'ox' twice"):
        import_park(SURVEY, "ox,ox+elk")


def test_the_command_tells_each_row_that_it_could_not_use(cli):
    Path("s.csv").write_text("where,what,heads\na,ox,2\n,ox,5\n,ox,5\nb,,1\nb,ox,NA\nc,oxx,1\n")
    flags = ["--species-column", "what", "--location-column", "where", "--count-column", "heads"]
    printed = cli("import-park", "s.csv", "--rank", "ox", *flags, "--effort-levels", "1,2,4")
    for line in ("no location: rows 3-4", "no species: row 5", "empty or NA: row 6", "3 locations"):
        assert line in printed
    assert Park.load("park.json").effort_levels.tolist() == [0, 1, 2, 4]
    assert "is an input" in cli("import-park", "s.csv", "--rank", "ox", "--out", "./s.csv", code=2)


def test_coordinates_from_a_second_table():
    places = pd.DataFrame(
        {"Site": ["B", "far", "a"], "Lat": [-18.5, 0, -18.6], "Lon": [34.1, 0, 34.2]}
    )
    imported = import_park(SURVEY, "ox", coordinates=places)
    assert imported.park.coordinates.tolist() == [[34.2, -18.6], [34.1, -18.5]]
    assert imported.park.coordinate_unit == "degrees"
    assert imported.skipped["row"].tolist() == [3]


def test_guesses_are_printed_last_and_apart(cli):
    printed = cli("import-park", CASES / "occasion-columns/survey.csv", "--rank", "duiker")
    assert "occasions" in printed.split("Check these")[1]
    assert printed.count("occasions") == 1
