import pytest

from tests.rankedpatrol.analyst.helpers import CASES, plan_of, saved, told, workbook


def test_a_count_may_not_be_of_snares(logged):
    text = (CASES / "count-taken-as-snares/log.csv").read_text()
    with pytest.raises(ValueError, match='find="Snare"'):
        logged(text)
    assert "3 visits, 1 with a find" in told(logged(text, find="snare"))
    assert "1 visits, 1 with a find" in told(logged(text, where="observation=Snare"))


def test_what_was_found_may_not_be_snares():
    rows = "round,site,hours,item,found;1,A,1,snare,1;1,B,1,carcass,2"
    with pytest.raises(ValueError, match='find="Snare"'):
        plan_of(saved(rows))
    assert plan_of(saved(rows.replace("snare", "rain"))).table["past_finds"].sum() == 2


def test_an_effort_merged_over_places_is_told():
    book = workbook("C2:C3", log="round,site,hours,snares;1,A,2,1;1,B,,0")
    assert "give some to row 3" in plan_of(book).cautions[0]
