import datetime

import numpy as np
import pytest

from rankedpatrol.analyst.tables import wrong_dates
from tests.rankedpatrol.analyst.helpers import plan_of, saved, told, warnings_of


def run(start, n_days):
    return datetime.date.fromisoformat(start).toordinal() + np.arange(n_days)


@pytest.mark.parametrize(
    ("runs", "wrong", "doubtful"),
    [
        ([("2024-01-01", 3), ("2025-06-01", 3)], [], []),
        ([("2005-01-01", 2), ("2025-01-01", 1)], ["2005-01-01 to 2005-01-02"], []),
        ([("2012-01-01", 20), ("2025-01-01", 1)], ["2025-01-01"], []),
        ([("2005-01-01", 40), ("2025-01-01", 40)], [], ["2005-01-01 to 2005-02-09"]),
        ([("2005-01-01", 5), ("2025-01-01", 1)], ["2005-01-01 to 2005-01-05"], []),
        ([("2014-01-01", 20), ("2025-01-01", 20)], [], ["2014-01-01 to 2014-01-20"]),
        ([("1980-01-06", 1)], ["1980-01-06"], []),
    ],
)
def test_periods(runs, wrong, doubtful):
    judged = wrong_dates.judged(np.concatenate([run(*one) for one in runs]))
    assert [list(map(str, periods)) for periods in judged] == [wrong, doubtful]


def test_a_plans_log_is_judged_too():
    log = saved("round,site,km,snares;1901-12,A,1,0;2025-01,A,1,0;2025-02,B,1,0")
    result = plan_of(log)
    assert "run from 1901-12 to 2025-02" in told(result)
    assert "years from the rest, in row 2" in warnings_of(result)
