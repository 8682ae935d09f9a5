import re

import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import counts, saved


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("site,species,Adult males,Young\na,ox,2,1\n", '"count": "Adult males+Young"'),
        ("site,species,n\n" + "".join(f"a,ox,{k}\n" for k in range(1, 9)), '"count": "none"'),
        ("site,species,count\na,ox,\nb,elk,2\n", '"count": "none"'),
        ("species,e,n1\nox,1,2\n", '"x": ...'),
    ],
)
def test_doubt_names_the_flag(read, text, flag):
    with pytest.raises(ValueError, match=re.escape(flag)):
        read(text)
    if "none" in flag:
        assert read(text, columns={"count": "none"}).totals["ox"] == text.count("ox")


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("site,species,Herd size;A,lion,12;B,lion,30;C,lion,10+", "'Herd size'"),
        ("site,species,How many?;A,lion,12;B,lion,3;C,lion,unknown", "'How many"),
        ("Number,site,species,Group size;1,A,lion,3;2,A,lion,1;4,B,lion,2", "row numbers"),
    ],
)
def test_a_count_in_doubt_is_asked_for(rows, told):
    with pytest.raises(ValueError, match=f"{told}.*columns=..count"):
        counts(saved(rows))


@pytest.mark.parametrize("marks", ["present,yes,no", "status,present,absent", "detected,1,0"])
def test_an_absence_is_no_animal(marks):
    rows = "site,species,{};A,lion,{};B,lion,{}".format(*marks.split(","))
    assert counts(saved(rows)) == {"A": 1, "B": 0}


def test_a_northing_is_no_count():
    imported = import_park(saved("site,species,E,N;A,lion,345000,9765000"), "lion")
    assert imported.totals == {"lion": 1}
    assert imported.park.coordinates.tolist() == [[345_000, 9_765_000]]
