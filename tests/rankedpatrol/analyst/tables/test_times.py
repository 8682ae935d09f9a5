import math

import pandas as pd
import pytest

from rankedpatrol.analyst.tables import times


@pytest.mark.parametrize(
    ("cell", "day", "hours", "offset"),
    [
        ("2025-03-04T23:30:00Z", "2025-03-04", 23.5, 0),
        ("2025-03-04 08:00:00.000+0545", "2025-03-04", 8, 5.75),
        ("2025-03-04T08:00-03:00", "2025-03-04", 8, -3),
        ("4 Mar 2025 8:15 PM GMT+7", "4 Mar 2025", 20.25, 7),
        ("Tue Mar 04 08:00:00 UTC 2025", "Tue Mar 04 2025", 8, 0),
        ("08:00 Mar 4, 2025", "Mar 4, 2025", 8, math.nan),
        ("2025-03-04 08:00 EAT", "2025-03-04", 8, math.nan),
        ("2025-03-04 08:00-10:00", "2025-03-04", 8, math.nan),
        (pd.Timestamp("2025-03-04 08:00", tz="Asia/Jakarta"), "2025-03-04", 8, 7),
    ],
)
def test_a_stamp_by_hand(cell, day, hours, offset):
    stamp = times.split(cell)
    assert str(stamp.day) == day
    assert stamp[1:] == pytest.approx((3600 * hours, offset), nan_ok=True)


@pytest.mark.parametrize("ending", ["", "Z", ".250Z", "+02:00", "-0330"])
def test_the_quick_way_agrees_with_the_plain_one(ending):
    cells = [f"2025-03-04T23:59:01{ending}", "2024-02-29 00:00:00Z"]
    for cell, day, second, offset in zip(cells, *times.split_iso(cells), strict=True):
        plain = times.split(cell)
        assert (str(day), second) == (plain.day, int(plain.second))
        assert offset == pytest.approx(plain.offset, nan_ok=True)


@pytest.mark.parametrize(
    ("given", "hours"), [(3, 3), ("-4", -4), (5.5, 5.5), ("+05:45", 5.75), ("UTC+7", 7), ("utc", 0)]
)
def test_spellings_of_an_offset(given, hours):
    assert times.utc_offset(given) == hours


@pytest.mark.parametrize("given", [15, "-13", "5.30", "Africa/Nairobi", math.nan, ""])
def test_what_is_no_offset(given):
    with pytest.raises(ValueError, match="`utc_offset` must be"):
        times.utc_offset(given)
