"""Files of the same kinds as the field's, each with its answer worked out by hand."""

import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import CASES, LEO, animals, counts, saved, told, workbook


@pytest.mark.parametrize(
    ("file", "rank", "options", "expected", "note"),
    [
        ("camtrap-levels-summed/observations.csv", "Manis alba", {}, [1, 2], "Camtrap DP"),
        ("second-table-key/observations.csv", "Manis alba",
         {"coordinates": CASES / "second-table-key/deployments.csv"}, [1, 2], "on 'deploymentID'"),
        ("location-is-photo-url/images.csv", "alba", {}, [5, 1], "Wildlife Insights"),
        ("epithet-merges-genera/images.csv", "Tapirus americana", {}, [1, 0], "genus and species"),
        ("gbif-blank-counts/occurrence.csv", "Manis alba", {}, [1, 1], "2 records give no count"),
        ("prefixed-coordinates/survey.csv", "Rhino", {"cell_size": "1km"}, [1, 2], "AdjEasting"),
        ("occasion-columns/survey.csv", "duiker", {}, [18, 0], "occasions"),
        ("occasion-columns/survey.csv", "duiker", {"columns": {"count": "R1+R3"}}, [9, 0], "R1+R3"),
        ("totals-label-last/survey.csv", "pangolin,elephant", {}, [1, 2, 4], ""),
        ("totals-label-last/one_species.csv", "pangolin", {}, [1, 2, 4], ""),
        ("xlsx-merged-cells/survey.xlsx", "lion,kudu", {}, [21, 3], ""),
        ("xlsx-hidden-rows/survey.xlsx", "lion", {}, [1, 30, 2], "all the same: row 3"),
        ("xlsx-strict/survey.xlsx", "lion", {}, [1, 2], ""),
        ("sheet-per-species/survey.xlsx", "redduiker,blueduiker", {}, [1, 2], "a species each"),
        ("gis-file-message/export.zip", "pangolin", {}, [3, 2, 1], ""),
    ],
)  # fmt: skip
def test_surveys(file, rank, options, expected, note):
    imported = import_park(CASES / file, rank, **options)
    assert list(animals(imported).values()) == expected
    assert note in told(imported)


@pytest.mark.parametrize(
    ("rows", "rank"),
    [
        ("site,lion;A,2;A,3;A Total,5;B,4;B Total,4;Grand Total,9", "lion"),
        ("site,lion;A,5;Total North,5;B,4;Total général,9;Mean,4.5", "lion"),
        ("species,site,count;lion,A,5;lion,B,4;lion,All sites,9", "lion"),
        ("site,genus,species,count;A,Panthera,lion,5;B,,lion,4", "lion"),
        (f"site,common name,scientific name,count;A,Lion,{LEO},5;B,,{LEO},4", "lion"),
        (f"occurrenceID,locationID,scientificName,genus,specificEpithet,individualCount;"
         f"1,A,{LEO},Panthera,leo,5;2,B,{LEO},Panthera,,4", LEO),
        ("site,species,count,occurrenceStatus;A,lion,5,present;B,lion,4,present", "lion"),
        (f"occurrenceID,scientificName,individualCount,site,lat,lon;"
         f"1,{LEO},5,A,2,34;2,{LEO},4,B,,", LEO),
        (f"deployment_id,scientific_name,observation_type,count;"
         f"A,{LEO},photo,5;B,{LEO},track,4", LEO),
        (f"observation_id,deployment_id,site,scientific_name,individuals;"
         f"1,x,A,{LEO},5;2,y,B,{LEO},4", LEO),
        ("site,species,Jan,February,Oct;A,lion,1,2,2;B,lion,0,4,0", "lion"),
        ("Sample.Label,Effort,object,observer,distance,Cluster.size,species;"
         "A,1,1,Ana,10,2,lion;A,1,1,Ben,40,3,lion;B,1,2,1,9,4,lion;B,1,2,2,9,4,lion", "lion"),
        (f"deploymentID,sequenceID,mediaID,observationType,scientificName,count;"
         f"A,s1,m1,animal,{LEO},5;A,s1,m2,animal,{LEO},2;B,s2,m3,animal,{LEO},4", LEO),
        (f"deploymentID,eventID,observationLevel,scientificName,count,classificationMethod;"
         f"A,e1,event,{LEO},3,machine;A,e1,event,{LEO},5,human;B,e2,event,{LEO},4,machine", LEO),
    ],
)  # fmt: skip
def test_five_at_a_and_four_at_b(rows, rank):
    assert counts(saved(rows), rank) == {"A": 5, "B": 4}


def test_each_species_sheet_may_have_its_own_headings():
    book = workbook(kudu="site,count;A,1", lion="Station,Number;A,5;B,4")
    assert counts(book, "lion,kudu") == {"A": 5, "B": 4}
    book = workbook(Sightings="site,species,count;A,lion,5", Lion="name,sex;Scar,M")
    assert counts(book) == {"A": 5}
