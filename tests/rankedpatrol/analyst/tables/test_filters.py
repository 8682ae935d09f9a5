from tests.rankedpatrol.analyst.helpers import animals


def test_where(read, cli):
    text = "site,year,kind,observer,ox\na,2024,foot,Ada,1\nb,2025.0,Foot,Ada,2\n"
    text += "c,2025,car,Bo,4\nd,2023,foot,Bo,8\n"
    assert animals(read(text, where=["year=2025", "YEAR=2024", "kind=foot"])) == {"a": 1, "b": 2}
    assert animals(read(text, where={"year": 2023})) == {"d": 8}
    words = ["import-park", "export/s.csv", "--rank", "ox", "--where"]
    assert "Did you mean 'car'" in cli(*words, "kind=cars", code=2)
    assert "Ada" not in cli(*words, "observer=Ida", code=2)
    assert "COLUMN=VALUE" in cli(*words, "foot", code=2)
