import pytest

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import HOT


@pytest.mark.parametrize(
    "text", ["B\n", "location\nB\n", "why,site\nflood,b\n", "closed this month\nB\n"]
)
def test_closed_locations_give_their_effort_to_others(tmp_path, text):
    park = import_park(HOT / "survey.csv", "duiker", effort_levels=[0, 1]).park
    (tmp_path / "closed.csv").write_text(text)
    for closed in (tmp_path / "closed.csv", ["B"]):
        result = plan(park, HOT / "log.csv", budget=2, closed=closed)
        assert result.table["effort"].tolist() == [1, 0, 1]
        assert result.hot_spots["why"].tolist() == ["closed"]
    assert plan(park, budget=3, closed=["B"], agent="random").table["effort"][1] == 0
    with pytest.raises(ValueError, match="not a location"):
        plan(park, budget=2, closed=["B", "Q"])


@pytest.mark.parametrize(
    "text",
    [
        "A,\nB,\nC,flooded\n",
        "location,reason\nA,fire\nB\nC,D\n",
        "A, B, C",
        "A;B;C\n\nA\n",
        "Closed in May\n\nid,cell\n1,A\n2,B\n3,C\n",
    ],
)
def test_no_row_of_a_closed_list_is_passed_over(tmp_path, text):
    park, closed = Park([[1, 1, 1, 1]], None, [0, 1], locations=list("ABCD")), tmp_path / "c.txt"
    closed.write_text(text)
    assert plan(park, budget=4, closed=closed).table["effort"].tolist() == [0, 0, 0, 1]
    closed.write_text(text.replace("B", "Bb"))
    with pytest.raises(ValueError, match="'Bb' is not a location"):
        plan(park, budget=4, closed=closed)
    closed.write_text("\n")
    with pytest.raises(ValueError, match="it is empty"):
        plan(park, budget=4, closed=closed)
    closed.write_text("A,Bb")
    assert "not a location: 'Bb'" in plan(park, budget=4, closed=closed).cautions[0]
