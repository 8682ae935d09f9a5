import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved, warned


def test_a_spreadsheets_error_as_a_location_is_told():
    assert "'#REF!', '#NAME?' is taken" in warned(saved("site,lion;#1,2;#REF!,4;#NAME?,1"))


@pytest.mark.parametrize("title", ["Waypoint ID,Station", "Record,Block"])
def test_a_row_with_no_fix_is_not_put_in_the_middle_of_a_wide_place(title):
    rows = "1,HQ,345000,9765000,2;2,HQ,365000,9785000,3;3,HQ,0,0,9"
    table = saved(f"{title},X,Y,lion;{rows}")
    assert counts(table, cell_size="1km") == {"1km_E345N9765": 2, "1km_E365N9785": 3}
