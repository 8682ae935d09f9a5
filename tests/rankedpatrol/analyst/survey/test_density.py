import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import saved


@pytest.mark.parametrize("options", [{}, {"cell_size": "1km"}])
def test_a_group_whose_rows_have_no_fix_is_explained(options):
    table = saved("species,lon,lat;a,30.01,-2.01;a,30.03,-2.03;b,0,0;b,0,0")
    with pytest.raises(ValueError, match=r"'b' has no animals.*rows 4-5, because .* no GPS fix"):
        import_park(table, "a,b", **options)


def test_a_group_that_was_never_seen():
    with pytest.raises(ValueError, match="none of its rows counts any"):
        import_park(saved("site,a,b;A,1,0"), "a,b")
