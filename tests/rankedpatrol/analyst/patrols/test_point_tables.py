import pytest

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, table, totals


def test_a_file_in_other_words_can_be_read_beside_the_rest():
    french = table(ROUTE, day="2025-02-03", Category="Collet").rename(
        columns={"Waypoint Date": "Jour du point"}
    )
    files, columns = [table(ROUTE, Category="Snare"), french], {"date": "Jour du point"}
    assert totals(*files, find=["Snare", "Collet"], columns=columns) == (6, 14)
    with pytest.raises(ValueError, match="none of the files has a column 'Jour'"):
        totals(files[0], columns={"date": "Jour"})


def test_events_and_rows_with_no_patrol_are_not_joined():
    events = table(ROUTE, Report_Type="Snare", Team="Alpha").drop(columns="Patrol ID")
    with pytest.raises(ValueError, match="need their tracks"):
        totals(events)
    assert totals(events, columns={"patrol": "Team"}) == (3, 7)
    log = import_log(PARK, table(ROUTE, **{"Patrol ID": ["P1"] * 5 + [""] * 2}))
    assert "2 rows name no patrol" in log.cautions[0]


def test_midnight_in_every_row_is_no_time():
    assert totals(table([(500, 500), (2000, 500), (3500, 500)], ["12:00:00 AM"] * 3)) == (3, 0)
