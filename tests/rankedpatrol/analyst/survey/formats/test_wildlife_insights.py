import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import LEO, animals, counts, saved, warned
from tests.rankedpatrol.analyst.survey.formats.samples import INSIGHTS


def test_other_names_for_places_and_species(export):
    by_place = import_park(export(INSIGHTS), "white ox", columns={"location": "placename"})
    assert animals(by_place) == {"Ford": 6, "Ridge": 0}
    with pytest.raises(ValueError, match=r"several species: 'Bos alba', 'Ardea alba'"):
        import_park(export(INSIGHTS), "alba")
    with pytest.raises(ValueError, match="twice"):
        import_park(export(INSIGHTS), "Bos alba,White Ox")


def test_a_download_with_both_kinds_of_project():
    cat = "Panthera,leo"
    saved(f"deployment_id,sequence_id,genus,species,group_size;A,s1,{cat},5", "wi/sequences.csv")
    images = "deployment_id,sequence_id,image_id,genus,species,number_of_objects"
    saved(f"{images};A,s1,i1,{cat},1;B,,i2,{cat},4", "wi/images_7.csv")
    assert counts("wi", LEO) == {"A": 5, "B": 4}


def test_a_record_in_two_files_of_a_download_counts_once():
    titles = "deployment_id,image_id,genus,species,sex,number_of_objects"
    pair = "A,i1,Panthera,leo,Male,1;A,i1,Panthera,leo,Male,1"
    saved(f"{titles};{pair}", "wi/images_7.csv")
    saved(f"{titles};A,i1,Panthera,leo,Female,3;B,i2,Panthera,leo,,4", "wi/images_8.csv")
    assert "same records" not in warned("wi", LEO)
    saved(f"{titles};{pair}", "wi/images_7 (1).csv")
    saved(f"{titles},age;B,i2,Panthera,leo,,4,;C,i3,Panthera,leo,,2,Adult", "wi/images_9.csv")
    assert counts("wi", LEO) == {"A": 5, "B": 4, "C": 2}
    assert "images_9.csv: an earlier file has the same records" in warned("wi", LEO)
