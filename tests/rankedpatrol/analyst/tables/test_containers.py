import pytest

from rankedpatrol import import_park
from rankedpatrol.analyst.tables import sources


def test_a_zip_is_held_to_the_limits_and_stays_in_memory(export, monkeypatch, tmp_path):
    path = export({"../../escape.csv": "site,ox\n" + "a,1\n" * 999}, zipped=True)
    assert import_park(path, "ox").totals == {"ox": 999}
    assert list(tmp_path.iterdir()) == [path]
    monkeypatch.setattr(sources, "MAX_BYTES", 3000)
    with pytest.raises(ValueError, match="unpacks to more"):
        import_park(path, "ox")
    with pytest.raises(ValueError, match="several tables"):
        import_park(export({"a.csv": "", "b.csv": ""}, zipped=True), "ox")
