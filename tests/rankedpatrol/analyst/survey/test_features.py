from pathlib import Path

import numpy as np
import pytest

from rankedpatrol import import_park
from rankedpatrol_env import Park

SURVEY = "site,x,y,lion\nA,500,500,1\nB,600,700,2\nC,1500,500,0\nD,2500,500,4\n"


@pytest.fixture
def imported(tmp_path):
    def imported(features, **options):
        (tmp_path / "survey.csv").write_text(SURVEY)
        (tmp_path / "terrain.csv").write_text(features)
        found = import_park(
            tmp_path / "survey.csv", "lion", features=tmp_path / "terrain.csv", **options
        )
        return dict(zip(found.feature_names, found.park.features.T.tolist(), strict=True)), found

    return imported


def test_columns_are_joined_by_location_and_gaps_are_reported(imported):
    features, found = imported(
        "height,Site,logging,cover\n-30,c,None,5%\nNA,B,heavy,10%\n50,A,,45%\n9,Z,light,1%\n"
    )
    assert features == {
        "height": [50, 10, -30, 10],
        "logging = heavy": [0.5, 1, 0, 0.5],
        "logging = None": [0.5, 0, 1, 0.5],
        "cover": [0.45, 0.1, 0.05, 0.1],
    }
    notes = " ".join(found.notes)
    for told in ("'D' have no row", "'height' has gaps at 'B'", "'logging' has gaps at 'A'"):
        assert told in notes
    assert found.skipped["row"].tolist() == [5]


def test_locations_in_one_cell_are_averaged(imported):
    features, _ = imported("site,height\nA,10\nB,30\nC,1\nD,2\n", cell_size="1km")
    assert features == {"height": [20, 1, 2]}


def test_what_is_no_feature_is_named(imported):
    features, found = imported("site,x,lion,empty,slope\nA,1,1,,3\nB,2,2,,4\n")
    assert list(features) == ["slope"]
    assert sum("is no feature" in note for note in found.notes) == 3


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("site,height\nA,10\nB,2O\nC,30\n", "row 3, column 'height': '2O' is not a number"),
        ("site;height\nA;1,500\nB;900\n", "decimal="),
        ("site,height\nP,1\nQ,2\n", "describes none of the locations"),
        ("site,x\nA,1\nB,2\n", "no column that can be a feature"),
        ("site,h,h\nA,1,2\nB,2,3\n", "two columns called 'h'"),
    ],
)
def test_bad_tables_name_the_cause(imported, table, cause):
    with pytest.raises(ValueError, match=cause):
        imported(table)


def test_the_command_stores_them(cli):
    Path("survey.csv").write_text(SURVEY)
    Path("terrain.csv").write_text("site,height\nA,1\nB,2\nC,3\nD,4\n")
    words = ["import-park", "survey.csv", "--rank", "lion", "--features", "terrain.csv"]
    cli(*words)
    assert Park.load("park.json").features.ravel().tolist() == [1, 2, 3, 4]
    assert "is an input" in cli(*words, "--out", "terrain.csv", code=2)


def test_a_park_file_keeps_a_feature_that_is_not_known():
    park = Park([[1, 2]], features=[[np.nan], [3]])
    assert Park.from_json(park.to_json()) == park


def test_a_real_table(real_tables):
    table = real_tables / "kagwene.csv"
    found = import_park(table, "nests", features=table)
    first = dict(zip(found.feature_names, found.park.features[0], strict=True))
    assert (first["elevation"], first["aspect = E"], first["aspect = N"]) == (1356.8, 1, 0)


def test_land_cover_codes_are_categories_and_placeholders_are_gaps(imported):
    features, _ = imported(
        "site,Land cover,cover,height\nA,10,10,-32768\nB,80,80,9999\nC,10,10,3\nD,-9999,5,5\n"
    )
    assert features == {
        "Land cover = 10": [1, 0, 1, pytest.approx(2 / 3)],
        "Land cover = 80": [0, 1, 0, pytest.approx(1 / 3)],
        "cover": [10, 80, 10, 5],
        "height": [4, 4, 3, 5],
    }
