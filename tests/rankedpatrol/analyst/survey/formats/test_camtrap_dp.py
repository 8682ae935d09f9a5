import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved

OLD = "observationID,deploymentID,sequenceID,mediaID,scientificName,count,countNew,"
OLD += "classificationMethod"
NEW = "deploymentID,observationLevel,eventID,mediaID,scientificName,count,classifiedBy,"
NEW += "classificationTimestamp"


@pytest.mark.parametrize("titles", [OLD, OLD.replace("mediaID", "multimedia_id")])
@pytest.mark.parametrize(
    ("rows", "animals"),
    [
        ("m1,ox,2,2,human;m2,ox,2,2,human;m3,ox,1,0,human", 4),
        ("m1,ox,2,,human;m2,ox,3,1,human", 3),
        (",ox,5,,machine;,ox,3,,human", 3),
        ("m1,ox,5,5,machine;m1,ox,3,3,human", 3),
        (",ox,1,,machine;m1,ox,3,3,human", 3),
        (",elk,1,,human;m1,ox,3,3,human", 3),
        (",elk,1,,human;m1,ox,3,3,machine;,ox,1,,human", 1),
        (",ox,3,,human;m1,ox,2,2,human;m2,ox,2,1,human", 3),
    ],
)
def test_a_sequence_before_version_1(titles, rows, animals):
    text = ";".join([titles, *(f"o{k},A,s1,{row}" for k, row in enumerate(rows.split(";")))])
    assert counts(saved(text), "ox") == {"A": animals}


@pytest.mark.parametrize(
    ("level", "rows", "animals"),
    [
        ("media", "ox,2,Ann,;ox,2,Bo,;ox,5,Cy,", 2),
        ("media", "ox,1,Ann,;ox,1,Ann,;ox,2,Bo,;elk,2,Cy,", 2),
        ("media", "ox,3,Ann,2025-03-02T08:00:00Z;ox,2,Bo,2025-03-01T08:00:00Z", 3),
        ("media", "ox,3,Ann,2025-03-01T08:00:00Z;ox,2,Ann,2025-03-02T08:00:00Z", 2),
        ("media", "ox,1,Ann,2025-03-01T08:59:58Z;ox,1,Ann,2025-03-01T09:00:02Z", 2),
        ("media", "ox,2,,;ox,2,,;ox,2,,", 2),
        ("event", "ox,2,Ann,;ox,2,Bo,", 2),
        ("event", "ox,2,Ann,;ox,3,Ann,;ox,5,Bo,", 5),
        ("event", "ox,2,Ann,;elk,1,Bo,", 2),
    ],
)
def test_several_classifications_count_once(level, rows, animals):
    text = ";".join([NEW, *(f"A,{level},e1,m1,{row}" for row in rows.split(";"))])
    assert counts(saved(text), "ox") == {"A": animals}


def test_two_versions_are_not_read_together():
    files = [
        saved(f"{OLD};o1,A,s1,m1,ox,2,2,", "a.csv"),
        saved(f"{NEW};A,event,e1,,ox,1,,", "b.csv"),
    ]
    with pytest.raises(ValueError, match="versions"):
        counts(files, "ox")
