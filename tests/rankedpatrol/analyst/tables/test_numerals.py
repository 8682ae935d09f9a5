import pytest

from rankedpatrol.analyst.tables import numerals
from tests.rankedpatrol.analyst.helpers import told


@pytest.mark.parametrize(
    "text",
    [
        "2:30",
        "02:30:00",
        "2h30",
        "2 h 30 min",
        "150 min",
        "2.5h",
        "2h 30m",
        "2 h 30",
        "2:30 h",
        "0 days 02:30:00",
    ],
)
def test_durations(logged, text):
    assert numerals.hours(text) == 2.5
    assert "between levels" not in told(
        logged(f"date,site,duration,snares\n2025-01-06,A,{text},1\n")
    )
