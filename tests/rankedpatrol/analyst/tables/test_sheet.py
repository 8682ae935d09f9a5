import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved


@pytest.mark.parametrize("options", [{}, {"columns": {"location": "site"}}, {"where": "site=A"}])
def test_a_heading_that_stands_twice(options):
    assert counts(saved("Site,lion,,Site,days;A,3,,A,30"), **options) == {"A": 3}
    with pytest.raises(ValueError, match=r"'Site' stands twice, over columns 1 and 4.*Rename one"):
        counts(saved("Site,lion,,Site,days;A,3,,B,30"), **options)
