import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved


def test_a_second_tables_key_in_doubt_is_asked_for():
    other = saved("id,stn,lat,lon;1,2,-2.2,34.2;2,1,-2.1,34.1", "places.csv")
    with pytest.raises(ValueError, match=r"'id' or in 'stn'.*heading 'station'"):
        counts(saved("station,lion;1,2;2,3"), coordinates=other)
