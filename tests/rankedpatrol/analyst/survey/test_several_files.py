import pytest

from tests.rankedpatrol.analyst.geo.maps import TO_DEGREES, UTM
from tests.rankedpatrol.analyst.helpers import counts, saved


def files(*tables):
    return [saved(rows, f"{k}.csv") for k, rows in enumerate(tables)]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (["site,lion;A,1;B,2", "Station,LION;A,1;C,4"], {"A": 2, "B": 2, "C": 4}),
        (["record_id,site,lion;r1,A,1", "record_id,site,lion;r1,A,1;r2,A,1"], {"A": 2}),
        (
            ["site,date,lion;A,2025-01-26,1", "site,date,lion;A,26/01/2025,1.0;B,27/01/2025,1"],
            {"A": 1, "B": 1},
        ),
        (["site,time,lion;A,dawn,1", "site,time,lion;A,dawn,1;B,dusk,1"], {"A": 2, "B": 1}),
        (
            ["species,gps_lon,gps_lat;lion,30,-2", "species,obs_lon,obs_lat;lion,30.1,-2"],
            {"30.0 -2.0": 1, "30.1 -2.0": 1},
        ),
        (["site,lion;A,1;B,2"] * 2, {"A": 1, "B": 2}),
        (
            ["site,date,lion;A,2025-01-06,1", "site,date,lion;A,2025-01-06,1;A,2025-01-07,1"],
            {"A": 2},
        ),
        (
            ["site,species,count;A,lion,2", "camera,taxon,number;A,lion,3", "site,species,count"],
            {"A": 5},
        ),
    ],
)
def test_files_add_up_and_copies_count_once(tables, expected):
    assert counts(files(*tables)) == expected


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("site,lion;A,1", "different kinds"),
        ("site,species,heads;A,lion,7", "1.csv has none that is known"),
    ],
)
def test_files_that_do_not_fit_are_refused(second, cause):
    with pytest.raises(ValueError, match=cause):
        counts(files("site,species,count;A,lion,2", second))


def test_one_file_in_degrees_and_one_in_metres():
    lon, lat = TO_DEGREES.transform(501_500, 9_000_500)
    both = files("x,y,lion;500500,9000500,1", f"x,y,lion;{lon},{lat},2")
    with pytest.raises(ValueError, match=r"some in metres.*crs="):
        counts(both, cell_size="1km")
    assert counts(both, cell_size="1km", crs=UTM) == {"1km_E500N9000": 1, "1km_E501N9000": 2}


def test_the_command_names_each_rows_own_file(cli):
    printed = cli("import-park", *files("site,lion;A,1", "site,lion;B,1;,2"), "--rank", "lion")
    assert "1.csv: not used, because it names no location: row 3" in printed
