import pytest

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.helpers import counts, saved, warned
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, table, totals


def test_a_place_may_be_named_like_a_total():
    table = saved("site,lion;A,2;B,4;All Saints,3")
    assert counts(table) == {"A": 2, "B": 4, "All Saints": 3}
    assert "labelled like a total: row 4" in warned(table)


@pytest.mark.parametrize(
    "last", ["Total,,,,,7", ",Grand total,,,,Snare", "Sum,,,3514000,63003500,"]
)
def test_a_totals_row_is_no_waypoint(tmp_path, last):
    path = tmp_path / "smart.csv"
    records = table(ROUTE, Category="Snare", **{"Patrol ID": "Jumla"})  # Also a word for a total.
    path.write_text(records.to_csv(index=False, lineterminator="\n") + last)
    assert totals(path) == (3, 7)
    log = import_log(PARK, path, find="Snare")
    assert log.skipped[["row", "reason"]].to_numpy().tolist() == [[9, "it is a totals row"]]
