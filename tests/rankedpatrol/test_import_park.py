from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_park
from rankedpatrol_env import Park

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


def test_cells_in_metres():
    points = pd.DataFrame(
        {"species": "ox", "x": [1010, 1990, 3000, None], "y": [5100, 5900, 6500, None]}
    )
    imported = import_park(points, "ox", cell_size="1km")
    assert imported.park.locations == ("1km_E1N5", "1km_E3N6")
    assert imported.park.coordinates.tolist() == [[1500, 5500], [3500, 6500]]
    assert imported.park.density[0] == pytest.approx([2 / 3, 1 / 3])
    assert imported.skipped["row"].tolist() == [5]


def test_cells_in_degrees_are_square_on_the_ground():
    # At 60° north a degree of longitude is half as long as one of latitude.
    points = pd.DataFrame({"species": "ox", "lon": [0.001, 0.017, 0.019], "lat": 60.0})
    assert import_park(points, "ox", cell_size=1000).park.density[0] == pytest.approx(
        [2 / 3, 1 / 3]
    )
    with pytest.raises(ValueError, match="--coordinate-unit"):
        import_park(points.rename(columns={"lon": "x", "lat": "y"}), "ox", cell_size=1000)


def test_one_risk_a_location():
    risk = pd.DataFrame({"site": ["b", "a"], "risk": ["80%", "0.4"]})
    park = import_park(SURVEY, "ox", risk=risk, effort_levels=[0, 1, 4]).park
    assert park.detection.tolist() == [[0, 0.1, 0.4], [0, 0.2, 0.8]]
    assert not park.simulated


def test_a_curve_that_dips_is_repaired_and_the_user_is_told():
    wide = pd.DataFrame({"site": ["a", "b"], "1h": [0.4, 0.1], "2h": [0.2, 0.2], "4h": [0.5, 0.3]})
    long = wide.rename(columns={"1h": 1, "2h": 2, "4h": 4}).melt(
        "site", var_name="hours", value_name="risk"
    )
    for risk in (wide, long):
        imported = import_park(SURVEY, "ox", risk=risk)
        assert imported.park.effort_levels.tolist() == [0, 1, 2, 4]
        assert imported.park.detection[0] == pytest.approx([0, 0.3, 0.3, 0.5])
        assert any("isotonic regression: 'a'." in note for note in imported.notes)


@pytest.mark.parametrize(
    ("risk", "cause"),
    [
        ({"site": ["a", "b"], "risk": [0.1, 35]}, "row 3, column 'risk'.*above 1"),
        ({"site": ["a"], "risk": [0.1]}, "no risk .* for 'b'"),
        ({"site": ["a", "bb"], "risk": [0.1, 0.2]}, "Did you mean 'b'"),
        ({"site": ["a", "b"], "0": [0.1, 0], "1": [0.2, 0.2]}, "no effort"),
    ],
)
def test_bad_risk_names_the_cause(risk, cause):
    with pytest.raises(ValueError, match=cause):
        import_park(SURVEY, "ox", risk=pd.DataFrame(risk))
