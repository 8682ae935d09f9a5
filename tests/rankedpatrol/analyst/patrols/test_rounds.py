import pytest

from tests.rankedpatrol.analyst.helpers import plan_of, saved, told


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("year,month", ["2023,12", "2024,2", "2024,12"]),
        ("Year,Month", ["2023,Dec", "2024,février", "2024,Dec"]),
        ("year,week", ["2023,9", "2024,2", "2024,9"]),
        ("year,round", ["2023,9", "2024,2", "2024,9"]),
        ("year,month,day", ["2023,12,5", "2024,2,5", "2024,12,5"]),
    ],
)
def test_a_year_in_a_column_of_its_own(logged, header, times):
    def planned(header, times):
        rows = (f"{time},A,1,{int(k == 2)}\n" for k, time in enumerate(times))
        return logged(
            f"{header},site,hours,snares\n" + "".join(rows), agent="field-patrol(discount=0.5)"
        )

    assert "3 rounds, 3 visits" in told(planned(header, times))
    assert planned(header, times).table.equals(planned("round", "123").table)


def log_of(titles, times):
    return saved(f"{titles},site,hours,snares;" + ";".join(f"{t},A,1,0" for t in times.split()))


@pytest.mark.parametrize(
    ("titles", "times"),
    [
        ("year,month,date", "2024,1,5 2024,2,5 2025,Feb,5"),
        ("Patrol year,month", "2023,3 2024,3 2024,6"),
        ("month,day", "1,5 2,5 2,6"),
        ("year,month,week", "2024,1,1 2024,2,1 2024,2,2"),
        ("year,month,week", "2024,1,5 2024,2,5 2024,2,8 2025,2,8"),
        ("round,Rain last year", "1,4 1,5 2,4 3,4"),
    ],
)
def test_three_rounds_in_parts(titles, times):
    assert plan_of(log_of(titles, times)).table["past_visits"][0] == 3


def test_months_that_come_round_again_are_told():
    assert "has no year" in plan_of(log_of("month", "3 4 5 3 4")).cautions[0]
    assert not plan_of(log_of("month", "3 3 4 5")).cautions
