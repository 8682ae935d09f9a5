from rankedpatrol.analyst.tables import categories


def test_the_headings_of_codes():
    codes = ["Land cover", "landuse_2020", "LULC class", "habitat", "Soil type", "lc"]
    amounts = ["cover", "LC_forest", "land use intensity", "Tree cover class", "habitat %", "LC09"]
    assert list(filter(categories.is_heading_of_codes, codes + amounts)) == codes
