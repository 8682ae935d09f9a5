import pytest

from tests.rankedpatrol.analyst.patrols.records import ROUTE, table, totals


@pytest.mark.parametrize(
    ("title", "cell", "word", "is_find"),
    [
        ("Type d'équipement", "Piège", "piege", True),
        ("Injury caused by", "Snare", "Snare", True),
        ("Label", "SNARE2", "Snare", True),
        ("Label", "Trap 12", "Trap 1", False),
        ("Snare type", "Wire", "Snare", True),
        ("Snare type", "None seen", "Snare", False),
        ("Snares checked", "later", "Snare", False),
        ("Sign", "Snares: none", "Snare", False),
        ("Sign", "Non-snare injury", "Snare", False),
        ("Sign", "Tidak ada jerat", "jerat", False),
        ("Sign", "Snare no. 4", "Snare", True),
        ("Sign", "พบบ่วงลวด", "บ่วง", True),
        ("Sign", "บ้วง", "บ่วง", False),
        ("Team", "Snare Busters", "Snare", False),
        *(
            (who, "Snare 1", "Snare", False)
            for who in ("Reported_By", "Reported_B", "Recorder", "Ranger name", "Signalé par")
        ),
        *(
            (who, "Snare 1", "Snare", False)
            for who in ("Observer 1", "Data Collector", "created_user")
        ),
        *((cause, "Snare", "Snare", True) for cause in ("Death by", "Mort par", "Unit", "Name")),
        ("Ranger action", "Snare removed", "Snare", True),
        ("Title", "Anti-snare sweep", "Snare", False),
        ("Title", "Met Snare Removal Team", "Snare", False),
    ],
)
def test_what_counts_as_a_find(title, cell, word, is_find):
    assert totals(table(ROUTE, **{title: [cell] + [""] * 6}), find=word)[1] == is_find
