from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import LEO, counts, saved, warned


def test_where_sees_the_deployments():
    saved("deploymentID,habitat;A,forest;B,swamp;C,forest", "dp/deployments.csv")
    rows = f"deploymentID,observationLevel,scientificName,sex;A,event,{LEO},male;B,event,{LEO},"
    saved(rows, "dp/observations.csv")
    assert counts("dp", LEO, where="habitat=forest") == {"A": 1, "C": 0}
    whole = saved("{}", "dp/datapackage.json")
    assert counts(whole, LEO, where="sex=male") == {"A": 1, "B": 0, "C": 0}


def test_an_event_lies_where_its_parent_does():
    titles = "eventID,parentEventID,decimalLatitude,decimalLongitude,coordinateUncertaintyInMeters"
    saved(f"{titles};S,,-2.1,34.1,;e1,S,,,30000;e2,e1,,,", "dw/event.txt")
    saved(f"occurrenceID,eventID,scientificName;1,e1,{LEO}", "dw/occurrence.txt")
    park = import_park("dw", LEO).park
    assert (park.locations, park.coordinates.tolist()) == (("e1", "e2"), [[34.1, -2.1]] * 2)
    assert "uncertain by 10 km" in warned("dw", LEO)
