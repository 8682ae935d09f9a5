import datetime

import pytest

from rankedpatrol.analyst.tables import dates


@pytest.mark.parametrize(
    "cell",
    [
        "2025-03-14", "2025/3/14", "14/03/2025", "14.3.25", "14-Mar-25", "March 14th, 2025",
        "20250314", "Friday, 14 March 2025", "14 mars 2025", "2025-03-14T06:30:00Z",
        "14/03/2025 6:30 PM", "2025年3月14日", 45730, datetime.datetime(2025, 3, 14, 6),
    ],
)  # fmt: skip
def test_spellings_of_a_date(cell):
    assert dates.moment(cell, "day-first", dated=True) == ("date", (2025, 3, 14))
