from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import animals, saved


def test_a_distance_flat_file(read):
    header = "Region.Label,Area,Sample.Label,Effort,object,observer,distance,size\n"
    rows = "N,9,1,4,1,1,0.2,3\nN,9,1,4,1,2,0.2,3\nN,9,2,4,NA,NA,NA,NA\nS,7,1,5,2,1,0,1\n"
    imported = read(header + rows, "duiker")
    assert animals(imported) == {"N / 1": 3, "N / 2": 0, "S / 1": 1}
    assert "not corrected" in " ".join(imported.cautions)


def test_transects_are_joined_within_their_regions():
    table = saved("Region.Label,Sample.Label,Effort,distance;N,1,5,10;S,1,5,20")
    other = saved("Region.Label,Sample.Label,lon,lat;S,1,30,-3;N,1,30,-2", "places.csv")
    assert import_park(table, "ox", coordinates=other).park.coordinates[:, 1].tolist() == [-2, -3]
