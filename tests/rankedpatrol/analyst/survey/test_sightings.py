from tests.rankedpatrol.analyst.helpers import LEO, saved, warned


def test_a_species_under_two_common_names_is_told():
    table = saved(f"site,common name,scientific name;A,Lion,{LEO};B,African lion,{LEO}")
    assert "is not called 'Lion' in row 3" in warned(table)
