import pytest

from tests.rankedpatrol.analyst.helpers import LEO, counts, saved, warned


@pytest.mark.parametrize(
    ("titles", "usual", "odd"),
    [
        ("deploymentID,observationLevel", "Event", "photo"),
        ("locationID,occurrenceStatus", "PRESENT", "excluded"),
    ],
)
def test_a_value_that_a_format_does_not_know_is_told(titles, usual, odd):
    table = saved(f"{titles},scientificName;A,{usual},{LEO};A,{odd},{LEO};B,,{LEO}")
    assert counts(table, LEO) == {"A": 2, "B": 1}
    assert "in row 3, and the animals there are counted" in warned(table, LEO)
